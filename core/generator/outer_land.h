// The land outside every cell, which is generated tile by tile: the countryside round a city, or
// the whole of a text map.

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/city/city_model.h"
#include "core/generator/district.h"
#include "core/generator/job.h"

namespace citygen {

// The cells of a window and the roads round them, each in order of id.
struct Selection {
  std::vector<std::shared_ptr<const PlottedCell>> cells;
  std::vector<std::shared_ptr<const PlottedRoad>> roads;
};

// Safe to use from any thread. What its tiles share is made with the first of them.
class OuterLand {
 public:
  struct Page {
    Tile tile;
    Key key;  // Of all that it is made from.
  };

  // What `previous`, which may be null, has made is taken over as far as it still holds.
  static std::shared_ptr<const OuterLand> Of(const CityModel& model, const OuterLand* previous);

  virtual ~OuterLand() = default;

  // Holds every tile that shows anything.
  virtual Box extent() const = 0;

  // In order of tile.
  virtual std::span<const Page> pages() const = 0;

  // Fills in a district whose `page` is set to one of the tiles.
  virtual void MakeTile(const Precedents& before, Job& job, District& district) const = 0;

  // From the districts of all its pages.
  virtual Plan ToPlan(std::span<const DistrictPtr> districts) const = 0;

  // What the export of a window has of it.
  virtual std::shared_ptr<const OuterLand> InWindow(const Box& window,
                                                    const Selection& selection) const = 0;

  // Of those that making any tile of it makes.
  virtual uint64_t estimated_buildings() const { return 0; }

  // Bytes that its tiles share.
  virtual size_t MemoryUsed() const { return 0; }
};

// The edge of the land outside.
Box Horizon(const CityModel& model);

}  // namespace citygen
