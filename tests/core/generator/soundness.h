#pragma once

#include <string>
#include <vector>

#include "core/generator/city_build.h"

namespace citygen {

// What is wrong with a city's plan and meshes, with places. Empty for a sound one.
std::vector<std::string> Faults(const CityBuild& build);

std::vector<std::string> PlanFaults(const Plan& plan);

Vec3 PlanPoint(const Mesh& mesh, const Vertex& v);

// Loads a city's JSON, which must be sound.
CityModel ModelOf(const std::string& json);

std::shared_ptr<const CityBuild> Built(const CityModel& model, int threads = 1);

}  // namespace citygen
