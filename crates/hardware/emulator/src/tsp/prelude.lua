-- Cuts Lua 5.1 down to the instruments' Lua 5.0, and returns the helpers that build their objects.
local host = ...
local error, getmetatable, ipairs, pairs, rawget, rawset, setmetatable, tostring, type =
  error, getmetatable, ipairs, pairs, rawget, rawset, setmetatable, tostring, type
local floor, gmatch, match, protected_call, raw_getn = math.floor, string.gmatch, string.match, pcall, table.getn

for library, names in pairs({
  [_G] = { "coroutine", "dofile", "load", "loadfile", "module", "newproxy", "require", "select" },
  [string] = { "dump", "gmatch", "match", "reverse" },
  [math] = { "cosh", "fmod", "huge", "modf", "sinh", "tanh" },
  [table] = { "maxn" },
}) do
  for _, name in ipairs(names) do library[name] = nil end
end
getmetatable("").__index = nil
_VERSION = "Lua 5.0.2"

function table.getn(list)
  local size = type(list) == "table" and rawget(list, "n")
  return type(size) == "number" and size or raw_getn(list)
end

local collect = collectgarbage
function collectgarbage() collect() end

-- A script cannot catch `abort` or `exit()`, and the errors that it does catch are text.
local function caught(succeeded, ...)
  if succeeded then return true, ... end
  host.check_stop()
  local failure = ...
  return false, type(failure) == "userdata" and host.describe(failure) or failure
end
function pcall(...) return caught(protected_call(...)) end

local function handled(handler, succeeded, ...)
  if succeeded then return true, ... end
  return false, handler((...))
end
local safe_call = pcall
function xpcall(body, handler) return handled(handler, safe_call(body)) end

loadstring = host.compile

local function bitwise(keep)
  return function(a, b)
    local result, weight = 0, 1
    a, b = floor(a) % 2 ^ 32, floor(b) % 2 ^ 32
    while a > 0 or b > 0 do
      if keep(a % 2 + b % 2) then result = result + weight end
      a, b, weight = floor(a / 2), floor(b / 2), weight * 2
    end
    return result
  end
end
local bitand = bitwise(function(ones) return ones == 2 end)
local bitor = bitwise(function(ones) return ones > 0 end)
local bitxor = bitwise(function(ones) return ones == 1 end)
bit = {
  bitand = bitand,
  bitor = bitor,
  bitxor = bitxor,
  get = function(value, index) return bitand(value, 2 ^ (index - 1)) end,
  test = function(value, index) return bitand(value, 2 ^ (index - 1)) ~= 0 end,
  set = function(value, index) return bitor(value, 2 ^ (index - 1)) end,
  toggle = function(value, index) return bitxor(value, 2 ^ (index - 1)) end,
  clear = function(value, index) return value - bitand(value, 2 ^ (index - 1)) end,
  getfield = function(value, index, width) return floor(value / 2 ^ (index - 1)) % 2 ^ width end,
}

-- An instrument object. As on the instruments, its metatable lists its members. Reading a member that a
-- node lacks gives nil, which is how scripts find out what it is; anywhere else it is an error.
local function object(name, is_node)
  local getters, setters, objects = {}, {}, {}
  return setmetatable({}, {
    Getters = getters,
    Setters = setters,
    Objects = objects,
    luatype = name,
    __index = function(_, key)
      local member = objects[key]
      if member ~= nil then return member end
      local get = getters[key]
      if get then return get() end
      if not is_node then error(name .. " has no attribute `" .. tostring(key) .. "'", 2) end
    end,
    __newindex = function(_, key, value)
      local set = setters[key]
      if set then return set(value) end
      local is_known = getters[key] or objects[key] ~= nil
      error("cannot modify " .. (is_known and "read-only" or "unknown") .. " attribute " .. name .. "." .. tostring(key), 2)
    end,
  })
end

-- Puts `value` in one of the member lists of the object at `path`, making the objects on the way.
local function define(node, path, list, value)
  local parents, last = match(path, "^(.-)%.?([^.]+)$")
  local owner, name = node, nil
  for part in gmatch(parents, "[^.]+") do
    local objects = getmetatable(owner).Objects
    local key = tonumber(part) or part
    name = name and name .. "." .. part or part
    objects[key] = objects[key] or object(name)
    owner = objects[key]
  end
  getmetatable(owner)[list][tonumber(last) or last] = value
end

-- The local node's objects are globals too.
local function make_local(node)
  for name, member in pairs(getmetatable(node).Objects) do
    if type(member) == "table" then rawset(_G, name, member) end
  end
  localnode = node
end

local function new_script(source, name)
  local body, failure = host.compile(source)
  if not body then error(failure, 2) end
  local made = { name = name or "", source = source, run = function() return body() end }
  setmetatable(made, { __call = made.run })
  if made.name ~= "" then script.user.scripts[name] = made end
  return made
end
script = { new = new_script, user = { scripts = {} }, run = function() return script.anonymous() end }
script.anonymous = new_script("")

function script.delete(name)
  if script.user.scripts[name] then rawset(_G, name, nil) end
  script.user.scripts[name] = nil
end

local function install_script(source, name)
  local made = new_script(source, name)
  if name == "" then script.anonymous = made else rawset(_G, name, made) end
  return made.run
end

function run() return script.run() end

return { object = object, define = define, make_local = make_local, install_script = install_script }
