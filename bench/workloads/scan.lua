local inputs, outputs, volts = {}, {}, {0.0}
for i = 1, 16 do inputs[i], outputs[i] = 1, 0 end
local phase, lit = 0, 0
for _ = 1, 3000000 do
  outputs[1] = (inputs[1] == 1 and inputs[2] == 1) and 1 or 0
  if volts[1] > 2.5 then outputs[2] = 1 else outputs[2] = 0 end
  phase = phase + 1
  if phase == 10 then phase = 0 end
  outputs[3] = phase < 5 and 1 or 0
  for i = 9, 16 do outputs[i] = inputs[i] end
  lit = lit + outputs[3] + outputs[16]
end
print(string.format(" %d", lit))
