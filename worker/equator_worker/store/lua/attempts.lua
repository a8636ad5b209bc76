-- The steps that a worker takes, and the watch that everyone keeps on workers.

local function holds(id, worker)
  return field(id, 'status') == 'running' and field(id, 'worker') == worker
end

function steps.claim(id, worker)
  if field(id, 'status') == 'queued' then
    leave(id)
    enter(id, 'running', 'worker', worker, 'started', math.max(now, field(id, 'created')))
    call('HINCRBY', job(id), 'attempts', 1)
    observe('wait', math.max(0, now - field(id, 'queued')) / SECOND)
  end
  if not holds(id, worker) then return false end
  rq.renew(id, worker)
  -- A handover is of use only if it is whole, and in this release's form.
  local usable = field(id, 'handover') == RELEASE .. ' ' .. call('LLEN', handover(id))
  local source = usable and handover(id) or job(id) .. ':body'
  return {source, call('LLEN', source), field(id, 'time_limit')}
end

function steps.put_back(id)
  if field(id, 'status') ~= 'queued' then return end
  local queue = rq.queue(field(id, 'lane'))
  if not call('LPOS', queue, id) then call('LPUSH', queue, id) end
end

-- Renew a worker's lease, take its progress, and tell it whether to go on.
function steps.beat(id, worker, progress)
  if not holds(id, worker) then return 'lost' end
  rq.renew(id, worker)
  if progress ~= '' and progress ~= field(id, 'progress') then
    fleeting('HSET', job(id), 'progress', progress)
    call('PUBLISH', CHANNEL, id)
  end
  return field(id, 'stop') and 'stop' or 'go'
end

local endings = {fail = fail, retry = retry}

function endings.succeed(id, result, progress, strategy, gap)
  call('SET', job(id) .. ':strategy', strategy)
  observe('solve', math.max(0, now - field(id, 'started')) / SECOND)
  observe('gap', tonumber(gap))
  return finish(id, 'succeeded', 'result', result, 'progress', progress)
end

function endings.cancel(id) return finish(id, 'cancelled') end

-- Give a job back through no fault of its own, so at the cost of no try.
function endings.release(id, lane)
  if field(id, 'stop') then return finish(id, 'cancelled') end
  leave(id)
  call('HINCRBY', job(id), 'attempts', -1)
  if lane then enqueue(id, lane, 'RPUSH') else enqueue(id, field(id, 'lane'), 'LPUSH') end
  return 'queued'
end

function steps.settle(id, worker, ending, ...)
  if field(id, 'worker') ~= worker then return 'lost' end
  if field(id, 'finished') then return field(id, 'status') end
  rq.note(worker, 'HINCRBYFLOAT', 'total_working_time', (now - field(id, 'started')) / SECOND)
  local status = endings[ending](id, ...)
  local tally = ({succeeded = 'successful_job_count', failed = 'failed_job_count'})[status]
  if tally then rq.note(worker, 'HINCRBY', tally, 1) end
  return status
end

-- A worker that died between taking an id off a queue and claiming it has lost that delivery,
-- as has an operator who emptied the queue with RQ's tools.
local function redeliver(lane)
  local waiting, queue = P .. 'waiting:' .. lane, rq.queue(lane)
  if call('SCARD', waiting) <= call('LLEN', queue) then return end
  local listed = {}
  for _, id in ipairs(call('LRANGE', queue, 0, -1)) do listed[id] = true end
  for _, id in ipairs(call('SMEMBERS', waiting)) do
    if not listed[id] then
      rq.show(id)
      call('LPUSH', queue, id)
    end
  end
end

local function take_back(lane, lost)
  local registry = rq.registry('running', lane)
  for _, execution in ipairs(call('ZRANGE', registry, 0, -1)) do
    local id = execution:match('[^:]*')
    if field(id, 'status') ~= 'running' or rq.execution(id) ~= execution then
      call('ZREM', registry, execution)
    elseif not rq.leased(execution) and tonumber(call('ZSCORE', P .. 'leases', id) or 0) < now then
      retry(id, 'worker_lost', 'the worker died or lost the store.')
      table.insert(lost, id)
    end
  end
end

-- Every worker and API process calls this once a second. Returns the jobs whose worker was lost.
function steps.tick(worker, particulars)
  if worker then rq.heartbeat(worker, particulars) end
  local last, grace = unpack(call('HMGET', P .. 'clock', 'last', 'grace'))
  local silence = math.abs(now - (tonumber(last) or 0))
  if silence < SECOND / 2 then return {} end
  -- After a silence it was the store that was away: let live workers renew before judging them.
  if silence > GRACE * SECOND then grace = now + GRACE * SECOND end
  fleeting('HSET', P .. 'clock', 'last', now, 'grace', grace)
  rq.workers()
  local lost = {}
  for _, lane in ipairs(LANES) do
    fleeting('SADD', 'rq:queues', rq.queue(lane))
    redeliver(lane)
    if now >= tonumber(grace) then take_back(lane, lost) end
  end
  return lost
end

function steps.sign_off(worker) rq.sign_off(rq.worker(worker)) end

steps.workers = rq.workers

function steps.census()
  local running, waiting = 0, {}
  for place, lane in ipairs(LANES) do
    running = running + call('ZCARD', rq.registry('running', lane))
    waiting[place] = call('SCARD', P .. 'waiting:' .. lane)
  end
  return {#rq.workers(), running, waiting, call('HGETALL', P .. 'metrics')}
end
