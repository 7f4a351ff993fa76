-- Admits at most ARGV[1] requests within any ARGV[2] milliseconds. KEYS[1] lists the times of those it admitted.
-- Returns 0 for a request that is admitted, and otherwise the milliseconds until one would be.
local limit, window = tonumber(ARGV[1]), tonumber(ARGV[2])

-- The server's time, so that all instances of the application agree on it, and a test can move it.
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local oldest = redis.call('LINDEX', KEYS[1], limit - 1)
if oldest and oldest + window > now then
  return oldest + window - now
end

redis.call('LPUSH', KEYS[1], now)
redis.call('LTRIM', KEYS[1], 0, limit - 1)
redis.call('PEXPIRE', KEYS[1], window)
return 0
