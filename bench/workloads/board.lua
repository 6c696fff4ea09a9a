-- As on the board, a bank is eight points, and a voltage is checked and goes to a converter's step.
local floor = math.floor
local outputs, analog, banks, microseconds = {}, {}, {255}, 0
local function time() return microseconds // 1000 end
local function output_port(bits)
  for i = 1, 8 do outputs[i] = bits >> (i - 1) & 1 end
end
local function analog_output(index, volts)
  if volts < -10 or volts > 10 then error("out of range") end
  analog[index] = floor(volts * 3276.8 + 0.5) / 3276.8
end
local n, late, lit, volts, due = 0, 0, 0, 0.0, 0
repeat
  if time() >= due then due, late = due + 100, late + 1 end
  output_port(n & banks[1])
  lit = lit + outputs[4]
  volts = volts + 0.125
  if volts > 4 then volts = 0.0 end
  analog_output(1, volts)
  n = n + 1
  microseconds = microseconds + 360
until time() >= 1999950
print(string.format(" %d", late))
