-- A script that is denied a command stops there, and is not rolled back. So before a step
-- changes anything, it asks whether it may do all that any step does.

-- What this user lacks, in the words of ACL SETUSER.
local function lacking()
  local may, commands, keys, others = redis.acl_check_cmd, NEEDS()
  local function may_on(command, key) return may(command[1], key[2], unpack(command, 2)) end
  local missing = {}
  for _, need in ipairs(others) do
    if not may(unpack(need, 2)) then table.insert(missing, need[1]) end
  end
  -- Each command on one key of ours and one of RQ's, and on each key one that reads and writes.
  local all = true
  for _, command in ipairs(commands) do
    all = all and may_on(command, keys[1]) and may_on(command, keys[#keys])
  end
  for _, key in ipairs(keys) do all = all and may('HINCRBY', key[2], 'field', '1') end
  if all then return missing end

  -- A command is at fault if no key will do for it, and otherwise the keys that will not.
  local refused, closed, named = {}, {}, {}
  for _, command in ipairs(commands) do
    local denied = {}
    for _, key in ipairs(keys) do
      if not may_on(command, key) then table.insert(denied, key[1]) end
    end
    if #denied == #keys then
      table.insert(refused, '+' .. command[1]:lower())
    else
      for _, rule in ipairs(denied) do closed[rule] = true end
    end
  end
  for _, key in ipairs(keys) do
    if (closed[key[1]] or #refused == #commands) and not named[key[1]] then
      named[key[1]] = true
      table.insert(missing, key[1])
    end
  end
  for _, rule in ipairs(#refused < #commands and refused or {}) do table.insert(missing, rule) end
  return missing
end

-- A beat, the commonest step, changes nothing that the next does not put right.
if ARGV[1] ~= 'beat' then
  local missing = lacking()
  if #missing > 0 then return redis.error_reply('NOPERM ' .. LACKS .. table.concat(missing, ' ')) end
end
