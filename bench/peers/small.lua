-- For wrk: posts one 16 KiB file at a time, each a different window into fresh random bytes behind a counter.
-- Each has a new name in one of ten folders, so that the server has to find it a place.
local pool = io.open("/dev/urandom", "rb"):read(8 * 1024 * 1024)
local boundary = "------------------------d74496d66958873e"
local head = "--" .. boundary .. '\r\nContent-Disposition: form-data; name="file"; filename="%s"\r\n'
  .. "Content-Type: application/octet-stream\r\n\r\n"
local headers = { ["Content-Type"] = "multipart/form-data; boundary=" .. boundary }
local count = 0

function request()
  count = count + 1
  local at = math.random(#pool - 16384)
  local content = pool:sub(at, at + 16367) .. string.format("%016d", count)
  local name = string.format("folder %d/%d-%d.bin", count % 10, math.random(1e9), os.time())
  return wrk.format("POST", "/api/uploads", headers, head:format(name) .. content .. "\r\n--" .. boundary .. "--\r\n")
end
