"""A pymodbus server, behind a wire that can be made to fail."""
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer
from pymodbus.utilities import computeCRC

from modbus_server import ModbusServer

from .wires import Device, PtyWire, TcpWire, relay


class Modbus(Device):
    name = "Modbus TCP unit 1"
    has_analog, naming_of_outputs = True, "ao=0-3"
    scheme, framer, wire_type = "modbus", ModbusSocketFramer, TcpWire
    header_size = 7

    def __init__(self, first=0, bits=12, registers=4):
        super().__init__()
        self.server = ModbusServer(first, bits, registers, self.framer, self.history)
        self.inputs, self.coils = self.server.inputs, self.server.coils
        self.readings, self.holdings = self.server.readings, self.server.holdings
        self.busy_code, self.objections = 6, 0
        self.wire = self.wire_type(self)
        self.url = f"{self.scheme}://{self.wire.address}"

    def close(self):
        super().close()
        self.server.close()

    def attach(self, send):
        pass_on = relay(self.server.port, send)

        def take(frame):
            request = frame[self.header_size:]
            way = self.stuck.get(int.from_bytes(request[1:3], "big")) if request[:1] == b"\5" else None
            fails = way == "refused" or (self.has_broken_part and request[:1] == b"\2")
            if request and (self.busy or fails):
                self.objections += 1
                send(self.exception(frame, request[0], self.busy_code if self.busy else 4))
            elif way != "ignored":
                pass_on(frame)

        return take

    def exception(self, frame, function, code):
        return frame[:4] + bytes([0, 3, frame[6], function | 0x80, code])

    def set_input(self, point, level):
        self.inputs.values[point] = level

    def output(self, point):
        return int(self.coils.values[point])

    def turn_on(self, point):
        self.coils.values[point] = 1

    def set_analog(self, point, volts):
        self.readings.values[point] = round(volts * 1000) % 65536

    def analog_output(self, point):
        return ((self.holdings.values[point] + 32768) % 65536 - 32768) / 1000

    def reset(self):
        self.wire.drop_connections()
        for table in self.coils, self.holdings:
            table.values[:] = [0] * len(table.values)


class ModbusRtu(Modbus):
    name = "Modbus RTU unit 1"
    settings = Modbus.settings + "&period=10"
    scheme, framer, wire_type = "modbus+rtu", ModbusRtuFramer, PtyWire
    header_size = 1

    def exception(self, frame, function, code):
        reply = bytes([frame[0], function | 0x80, code])
        return reply + computeCRC(reply).to_bytes(2, "big")

    def damage(self, reply):
        return reply[:-3] + bytes([reply[-3] ^ 1]) + reply[-2:]  # only the CRC can tell
