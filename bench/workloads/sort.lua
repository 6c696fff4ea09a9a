local size, a, seed, sum = 1000, {}, 1, 0
for _ = 1, 100 do
  for i = 1, size do
    seed = (seed * 75 + 74) % 65537
    a[i] = seed
  end
  for i = 2, size do
    local key, j = a[i], i
    while j > 1 do
      local t = a[j - 1]
      if t <= key then break end
      a[j] = t
      j = j - 1
    end
    a[j] = key
  end
  sum = sum + a[501]
end
print(string.format(" %d", sum))
