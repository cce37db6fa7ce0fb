-- For wrk: posts one 16 KiB file at a time, each a different window into fresh random bytes behind a counter.
local pool = io.open("/dev/urandom", "rb"):read(8 * 1024 * 1024)
local boundary = "------------------------d74496d66958873e"
local head = "--" .. boundary .. '\r\nContent-Disposition: form-data; name="file"; filename="a.bin"\r\n'
  .. "Content-Type: application/octet-stream\r\n\r\n"
local headers = { ["Content-Type"] = "multipart/form-data; boundary=" .. boundary }
local count = 0

function request()
  count = count + 1
  local at = math.random(#pool - 16384)
  local content = pool:sub(at, at + 16367) .. string.format("%016d", count)
  return wrk.format("POST", "/api/uploads", headers, head .. content .. "\r\n--" .. boundary .. "--\r\n")
end
