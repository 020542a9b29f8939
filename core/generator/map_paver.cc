#include "core/generator/map_paver.h"

#include <array>

#include "core/geometry/predicates.h"

namespace citygen {

Sheet& MapPaver::SheetOf(const MaterialSpec& material) {
  const auto found = std::ranges::find(sheets_, material.name, &Sheet::material);
  return found != sheets_.end() ? *found : sheets_.emplace_back(Sheet{material.name});
}

void MapPaver::AddFan(const MaterialSpec& material, std::span<const Vec2> corners, double z,
                      Colour colour) {
  Sheet& sheet = SheetOf(material);
  const uint32_t first = sheet.points.size();
  for (const Vec2 corner : corners) {
    const Vec2 p = Snap(corner);
    const uint32_t last =
        sheet.Add(At(p, z), {p.x / material.width, -p.y / material.height}, colour);
    if (last >= first + 2) sheet.triangles.push_back({first, last - 1, last});
  }
}

void MapPaver::AddBox(const MaterialSpec& material, const Box& box, double z, Colour colour) {
  AddFan(material,
         std::array{box.min, Vec2{box.max.x, box.min.y}, box.max, Vec2{box.min.x, box.max.y}}, z,
         colour);
}

void MapPaver::AddLane(const MaterialSpec& material, Vec3 from, Vec3 to, double across,
                       double u_from, double u_to) {
  Sheet& sheet = SheetOf(material);
  const Vec2 right = Left(Unit(from.xy() - to.xy())) * across;
  const uint32_t first = sheet.Add(At(Snap(from.xy() + right), from.z), {u_from, 1});
  sheet.Add(At(Snap(to.xy() + right), to.z), {u_to, 1});
  sheet.Add(At(Snap(to.xy()), to.z), {u_to, 0});
  sheet.Add(At(Snap(from.xy()), from.z), {u_from, 0});
  sheet.AddQuad(first, first + 1, first + 2, first + 3);
}

void MapPaver::AddWall(const MaterialSpec& material, Vec2 a, Vec2 b, double foot, double top) {
  SheetOf(material).AddWall(At(Snap(a), top), At(Snap(b), top), foot, foot,
                            {material.width, material.height});
}

std::vector<Sheet> MapPaver::Finish() && {
  for (Sheet& sheet : sheets_) sheet.Shade();
  return std::move(sheets_);
}

}  // namespace citygen
