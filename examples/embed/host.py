"""A Python host, through ctypes. It needs only the shared library."""

import ctypes
import sys
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p

RIO_OK = 0
RIO_MILLISECOND = 1_000_000
LIBRARIES = {"win32": "libriovm.dll", "darwin": "libriovm.0.dylib"}


class Source(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("bytes", c_char_p), ("length", c_size_t),
                ("read", c_void_p), ("user", c_void_p)]


rio = ctypes.CDLL(LIBRARIES.get(sys.platform, "libriovm.so.0"))
for function, result, parameters in [
    (rio.rio_new, c_int, [c_void_p, POINTER(c_void_p)]),
    (rio.rio_free, c_int, [c_void_p]),
    (rio.rio_load, c_int, [c_void_p, POINTER(Source)]),
    (rio.rio_start, c_int, [c_void_p, c_char_p, c_int]),
    (rio.rio_run_for, c_int, [c_void_p, c_int64]),
    (rio.rio_evaluate, c_int, [c_void_p, c_char_p, POINTER(c_int64)]),
    (rio.rio_num_to_double, c_double, [c_int64]),
    (rio.rio_status_text, c_char_p, [c_int]),
]:
    function.restype, function.argtypes = result, parameters


def require(status: int) -> None:
    if status != RIO_OK:
        raise RuntimeError(rio.rio_status_text(status).decode())


def evaluate(vm: c_void_p, expression: str) -> float:
    value = c_int64()
    require(rio.rio_evaluate(vm, expression.encode(), byref(value)))
    return rio.rio_num_to_double(value)


def main() -> None:
    program = b"ticks=0\n#L;WT 100;ticks=ticks+1;JP #L\n"
    vm = c_void_p()
    require(rio.rio_new(None, byref(vm)))
    try:
        print("1+2*3 is", evaluate(vm, "1+2*3"))
        require(rio.rio_load(vm, Source(ctypes.sizeof(Source), b"ticks.dmc", program, len(program))))
        require(rio.rio_start(vm, None, 0))
        require(rio.rio_run_for(vm, 450 * RIO_MILLISECOND))
        print("ticks:", evaluate(vm, "ticks"))
    finally:
        rio.rio_free(vm)


if __name__ == "__main__":
    main()
