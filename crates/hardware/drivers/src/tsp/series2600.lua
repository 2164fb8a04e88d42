-- The 2600 series and the 707B and 708B. `q` is "v" or "i".
local INTERLOCK_ENGAGED = 2048

function family.time() return timer.measure.t() end
function family.clear_errors() errorqueue.clear() end

function family.next_error()
  if errorqueue.count > 0 then return errorqueue.next() end
end

function family.is_interlock_engaged(u)
  return math.mod(math.floor(u.box.status.measurement.condition / INTERLOCK_ENGAGED), 2) == 1
end

function family.is_sourcing(u) return u.smu.source.output == 1 end
function family.reset(u) u.smu.reset() end
function family.turn_on(u) set(u.smu.source, "output", 1) end
function family.set_level(u, q, value) set(u.smu.source, "level" .. q, value) end

function family.turn_off(u)
  set(u.smu.source, "levelv", 0)
  set(u.smu.source, "leveli", 0)
  set(u.smu.source, "output", 0)
end

function family.live_level(u)
  local source = u.smu.source
  if source.output == 0 then return 0 elseif source.func == 1 then return source.levelv else return source.leveli end
end

-- The sourced quantity is measured on its source range.
function family.range(u, q)
  if (u.smu.source.func == 1) == (q == "v") then return u.smu.source["range" .. q] end
  return u.smu.measure["range" .. q]
end

function family.read(u, q, hold)
  local measure, auto = u.smu.measure, "autorange" .. q
  hold = hold and measure[auto] == 1
  if hold then measure[auto] = 0 end
  local value = measure[q]()
  local limited, range = u.smu.source.compliance, family.range(u, q)
  if hold then measure[auto] = 1 end
  return value, range, limited
end

function family.read_both(u)
  local i, v = u.smu.measure.iv()
  return v, i, u.smu.source.compliance
end

-- Returns the function that brings the measure delay back.
function family.suspend_delay(u)
  local seconds = u.smu.measure.delay
  u.smu.measure.delay = 0
  return function() u.smu.measure.delay = seconds end
end

function lpt.limit(u, q, value)
  u.limit = value
  set(u.smu.source, "limit" .. q, value)
  check_limit(u, u.smu.source["limit" .. q])
end

function lpt.measure_range(u, q, range)
  if range then set(u.smu.measure, "range" .. q, range) else set(u.smu.measure, "autorange" .. q, 1) end
end

function lpt.source(u, q) set(u.smu.source, "func", q == "v" and 1 or 0) end
function lpt.source_range(u, q, range) set(u.smu.source, "range" .. q, range) end
function lpt.floor(u, q, range) set(u.smu.measure, "lowrange" .. q, range) end
function lpt.delay(u, seconds) set(u.smu.measure, "delay", seconds or -1) end
function lpt.delay_factor(u, factor) set(u.smu.measure, "delayfactor", factor) end
function lpt.four_wire(u, on) set(u.smu, "sense", on and 1 or 0) end
function lpt.settling(u, mode) set(u.smu.source, "settling", mode) end
function lpt.auto_zero(u, on) set(u.smu.measure, "autozero", on and 2 or 0) end
