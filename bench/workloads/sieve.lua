local size, flags, count = 20000, {}, 0
for _ = 1, 600 do
  for i = 1, size do flags[i] = true end
  count = 0
  for i = 2, size - 1 do
    if flags[i] then
      count = count + 1
      for j = i + i, size - 1, i do flags[j] = false end
    end
  end
end
print(string.format(" %d", count))
