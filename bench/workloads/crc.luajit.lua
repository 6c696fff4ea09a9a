local band, bxor, rshift = bit.band, bit.bxor, bit.rshift
local crc = 0xFFFF
for n = 0, 1500000 - 1 do
  crc = bxor(crc, band(n, 255))
  for _ = 1, 8 do
    if band(crc, 1) ~= 0 then crc = bxor(rshift(crc, 1), 0xA001) else crc = rshift(crc, 1) end
  end
end
print(string.format(" %d", crc))
