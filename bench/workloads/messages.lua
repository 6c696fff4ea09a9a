local write, format = io.write, string.format
local volts = 0.0
for n = 0, 1000000 - 1 do
  volts = volts + 0.125
  if volts > 9.0 then volts = 0.0 end
  write(format("sample %d at %.4f V\n", n, volts))
end
