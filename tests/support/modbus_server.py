"""A pymodbus server on a free loopback port, in a thread of its own."""

import asyncio
import logging
import threading

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer
from pymodbus.transaction import ModbusSocketFramer

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)


class Table(ModbusSequentialDataBlock):
    def __init__(self, first, values, history=None):
        super().__init__(first, values or [0])
        self.values, self.history = values, history

    def setValues(self, address, values):
        point = address - self.address
        if self.history is not None and self.values[point] != values[0]:
            self.history.append((point, int(values[0])))
        super().setValues(address, values)


class ModbusServer:
    """Is unit 1. Each change of a coil is added to `history`, as (point, level)."""

    def __init__(self, first=0, bits=12, registers=4, framer=ModbusSocketFramer, history=None):
        self.inputs, self.coils = Table(first, [1] * bits), Table(first, [0] * bits, history)
        self.readings, self.holdings = Table(first, [0] * registers), Table(first, [0] * registers)
        unit = ModbusSlaveContext(di=self.inputs, co=self.coils, ir=self.readings, hr=self.holdings,
                                  zero_mode=True)
        self.loop = asyncio.new_event_loop()
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.thread.start()
        self.port = self.call(self.start(ModbusServerContext({1: unit}, single=False), framer))

    def call(self, work):
        return asyncio.run_coroutine_threadsafe(work, self.loop).result()

    async def start(self, context, framer):
        self.server = ModbusTcpServer(context, framer, address=("127.0.0.1", 0))
        self.task = asyncio.create_task(self.server.serve_forever())
        await self.server.serving
        return self.server.server.sockets[0].getsockname()[1]

    async def stop(self):
        others = asyncio.all_tasks() - {asyncio.current_task()}
        await self.server.server_close()
        for task in others:
            task.cancel()
        await asyncio.wait(others, timeout=1)

    def close(self):
        self.call(self.stop())
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()
        self.loop.close()
