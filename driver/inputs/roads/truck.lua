-- A rigid lorry of 18 t, as changes to OSRM's own profile for cars.
api_version = 4

local car = require("car")

local function setup()
  local profile = car.setup()
  profile.vehicle_height = 4.0 -- m, like the next two
  profile.vehicle_width = 2.55
  profile.vehicle_length = 10.0
  profile.vehicle_weight = 18000 -- kg
  profile.vehicle_max_speed = 80 -- km/h
  profile.access_tag_whitelist["hgv"] = true
  profile.access_tags_hierarchy = Sequence { "hgv", "motorcar", "motor_vehicle", "vehicle", "access" }
  profile.restrictions = Sequence { "hgv", "motorcar", "motor_vehicle", "vehicle" }
  return profile
end

return {
  setup = setup,
  process_way = car.process_way,
  process_node = car.process_node,
  process_turn = car.process_turn,
}
