#pragma once

#include "absl/status/status.h"
#include "core/network/cell_matching.h"
#include "core/network/network.h"

namespace citygen {

// Brings the cells of `after`, a planar network made from a copy of the finished `before`, up to
// date with its roads, records and settings. Only faces that a changed road touches are traced, and
// a cell that comes out the same keeps its plot. Fails if a cell's parameters do not fit together.
absl::Status UpdateCells(const Network& before, CellMatching matching, Network& after);

// `params` are the record's, resolved.
CellEntry PlotCell(v1::Cell record, EnclosedFace shape,
                   std::shared_ptr<const v1::CellParams> params);

}  // namespace citygen
