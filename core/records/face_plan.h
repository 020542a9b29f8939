// Reads plans out of the records of cells.

#pragma once

#include <memory>
#include <span>

#include "core/records/face_records.h"
#include "core/records/plan.h"

namespace citygen {

Plan::Building InPlan(const Building& building, CellId cell);

// With the cell's secondary streets only.
Plan PlanOf(const FaceRecords& cell);

// Adds the cells, and the roads, which are parted where the cells' streets join them.
void AddToPlan(std::span<const FaceRecords* const> cells,
               std::span<const std::shared_ptr<const PlottedRoad>> roads, const Terrain& terrain,
               Plan& plan);

}  // namespace citygen
