-- The 2450, 2460 and 2470. `q` is "v" or "i". A setting belongs to the function that is selected, so a unit
-- always measures the quantity that it does not source, and reads the other back.
local MEASURE_OVERRANGE = 1.02

local function switch(on) return on and smu.ON or smu.OFF end
local function limit_of(u) return u.q == "v" and u.smu.source.ilimit or u.smu.source.vlimit end

function family.time() return timer.gettime() end
function family.clear_errors() eventlog.clear() end

function family.next_error()
  if eventlog.getcount(eventlog.SEV_ERROR) > 0 then return eventlog.next(eventlog.SEV_ERROR) end
end

function family.is_interlock_engaged(u) return u.smu.interlock.tripped == smu.ON end

-- With its interlock open, the output stays on at a lower level than it was asked for.
function family.is_sourcing(u)
  if u.armed and not family.is_interlock_engaged(u) then family.turn_off(u) end
  return u.smu.source.output == smu.ON
end

function family.reset(u)
  u.smu.reset()
  local terminals = u.rear and smu.TERMINALS_REAR or smu.TERMINALS_FRONT
  u.smu.terminals = terminals
  if u.smu.terminals ~= terminals then error(u.name .. " did not take its terminals", 0) end
end

function family.turn_on(u) u.smu.source.output = smu.ON end
function family.set_level(u, q, value) u.smu.source.level = value end

function family.turn_off(u)
  u.smu.source.level = 0
  u.smu.source.output = smu.OFF
end

function family.live_level(u)
  if u.smu.source.output == smu.OFF then return 0 else return u.smu.source.level end
end

function family.range(u, q)
  if q == u.q then return u.smu.source.range else return u.smu.measure.range end
end

function family.read_both(u)
  u.buffer.clear()
  local measured = u.smu.measure.read(u.buffer)
  local sourced, limited = u.buffer.sourcevalues[1], limit_of(u).tripped == smu.ON
  if u.q == "v" then return sourced, measured, limited else return measured, sourced, limited end
end

-- Fixing the range could change the limit, so only the result is held to it.
function family.read(u, q, hold)
  if u.delay then delay(u.delay) end
  local before = family.range(u, q)
  local v, i, limited = family.read_both(u)
  local value = q == "v" and v or i
  if not hold or q == u.q then return value, family.range(u, q), limited end
  if math.abs(value) > before * MEASURE_OVERRANGE then value = OVERFLOW end
  return value, before, limited
end

function family.suspend_delay(u)
  local automatic = u.smu.source.autodelay
  u.smu.source.autodelay = smu.OFF
  return function() u.smu.source.autodelay = automatic end
end

-- The new function comes with the limit that it last had, so the output is off until every setting is made.
function lpt.source(u, q, lowest_range, lowest_floor)
  family.turn_off(u)
  u.q, u.plc = q, nil
  u.smu.source.func = q == "v" and smu.FUNC_DC_VOLTAGE or smu.FUNC_DC_CURRENT
  u.smu.measure.func = q == "v" and smu.FUNC_DC_CURRENT or smu.FUNC_DC_VOLTAGE
  u.smu.source.level = 0
  u.smu.source.range = lowest_range
  u.smu.source.readback = smu.ON
  u.smu.measure.autorange = smu.ON
  u.smu.measure.autorangelow = lowest_floor
end

function lpt.limit(u, q, value)
  u.limit = value
  limit_of(u).level = value
  check_limit(u, limit_of(u).level)
end

-- The instrument changes a limit that does not suit a range, and only warns of it.
function lpt.measure_range(u, q, range)
  if range then u.smu.measure.range = range else u.smu.measure.autorange = smu.ON end
  check_limit(u, limit_of(u).level)
end

function lpt.source_range(u, q, range)
  u.smu.source.range = range
  check_limit(u, limit_of(u).level)
end

-- Its own delay follows a change of level, and not each reading.
function lpt.delay(u, seconds)
  u.delay = seconds
  u.smu.source.delay = 0
  u.smu.source.autodelay = switch(not seconds)
end

-- A change of sensing turns the output off.
function lpt.four_wire(u, on)
  local was_on = u.smu.source.output == smu.ON
  u.smu.measure.sense = on and smu.SENSE_4WIRE or smu.SENSE_2WIRE
  if was_on then lpt.on(u) end
end

function lpt.floor(u, q, range) u.smu.measure.autorangelow = range end
function lpt.auto_zero(u, on) u.smu.measure.autozero.enable = switch(on) end
