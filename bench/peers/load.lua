-- Posts BODY for SECONDS, and then waits for the answers still due. wrk alone would hang up on them, and a server's
-- work on those would count in the CPU time but not among the requests. Every answer must be BYTES long.
local ffi = require('ffi')
ffi.cdef('typedef struct { long seconds; int micros; } moment; int gettimeofday(moment *, void *);')

local clock = ffi.new('moment')
local function now()
  ffi.C.gettimeofday(clock, nil)
  return tonumber(clock.seconds) + clock.micros / 1e6
end

wrk.method = 'POST'
wrk.body = os.getenv('BODY')
wrk.headers['content-type'] = 'application/json'
wrk.headers['accept'] = 'application/json'

local seconds, bytes = tonumber(os.getenv('SECONDS')), tonumber(os.getenv('BYTES'))
local sent, answered, wrong, started = 0, 0, 0, nil
local NEVER = 3600 * 1000

-- Each write gets another note and author, as writes.mjs numbers them.
if wrk.body:find('"<%a+>"') then
  local n = 0
  function request()
    n = n + 1
    return wrk.format(nil, nil, nil, (wrk.body:gsub('"<(%a+)>"', { note = 1000000 + n, user = 1000 + n % 1000 })))
  end
end

function response(status, _, body)
  answered = answered + 1
  if status ~= 200 or #body ~= bytes then wrong = wrong + 1 end
end

-- wrk calls this before each request.
function delay()
  started = started or now()
  local elapsed = now() - started
  if elapsed < seconds then
    sent = sent + 1
    return 0
  end
  if answered == sent then
    print(string.format('{"requests":%d,"wrong":%d,"seconds":%f}', answered, wrong, elapsed))
    os.exit(0)
  end
  return NEVER
end
