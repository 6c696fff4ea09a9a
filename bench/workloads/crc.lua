local crc = 0xFFFF
for n = 0, 1500000 - 1 do
  crc = crc ~ (n & 255)
  for _ = 1, 8 do
    if crc & 1 ~= 0 then crc = (crc >> 1) ~ 0xA001 else crc = crc >> 1 end
  end
end
print(string.format(" %d", crc))
