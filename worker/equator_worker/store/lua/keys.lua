-- The files of this folder make one script, in which every change to a job is one atomic step.
-- script.py joins them, and puts the constants (P, LEASE, BUCKETS and the rest) above them.
--
-- P:format                 the version of this layout
-- P:job:<id>               hash: the job's record. Times are microseconds on the store's clock
-- P:job:<id>:body          list: the accepted body as gzipped JSON, game first, in chunks
-- P:job:<id>:handover      list: a large network as arrays, in chunks, for a short while
-- P:job:<id>:strategy      string: the strategy as gzipped JSON
-- P:job:<id>:roster        hash: the kept entries, by date and shift
-- P:owner:<owner>:<status> sorted set: a key's jobs by creation; status "all" has every one
-- P:idempotency:<digest>   string: the job that an Idempotency-Key made
-- P:waiting:<lane>         set: the jobs that ought to be in that lane's RQ queue
-- P:finished               sorted set: ended jobs, by when they ended
-- P:clock                  hash: when the last tick was, and until when leases are not judged
-- P:metrics                hash: counters and histogram buckets
-- P:leases                 sorted set: running jobs, only while release 0.1 has workers here
--
-- Any step may be sent twice, when its reply is lost, and then does nothing more.

local call = redis.call
local SECOND = 1000000
local clock = call('TIME')
local now = clock[1] * SECOND + clock[2]
local steps = {}

local function job(id) return P .. 'job:' .. id end
local function handover(id) return job(id) .. ':handover' end
local function roster(id) return job(id) .. ':roster' end
local function index(owner, status) return P .. 'owner:' .. owner .. ':' .. status end
local function field(id, name) return call('HGET', job(id), name) end
local function count(name) call('HINCRBY', P .. 'metrics', name, 1) end

-- Signs of life and progress are not worth a write to disk, which every reader would wait behind.
-- After a restart they are stale, and the grace in `tick` lets workers put them right.
local function fleeting(...)
  redis.set_repl(redis.REPL_REPLICA)
  call(...)
  redis.set_repl(redis.REPL_ALL)
end

local function observe(name, value)
  local bucket = '+Inf'
  for _, edge in ipairs(BUCKETS[name]) do
    if value <= tonumber(edge) then bucket = edge break end
  end
  count(name .. ':' .. bucket)
  call('HINCRBYFLOAT', P .. 'metrics', name .. ':sum', string.format('%.9f', value))
end
