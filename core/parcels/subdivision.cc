// Takes the main frontage of a piece of land and, in turn: squares off its ends, parts the row of
// lots along it from the land behind, and cuts that row up. What is left is treated in the same
// way.

#include "core/parcels/lots.h"
#include "core/parcels/piece.h"

namespace citygen {
namespace {

constexpr double kShortestFront = 3;       // Metres.
constexpr double kGreatestFrontBow = 3.5;  // Metres by which a frontage may leave its chord.
constexpr double kCornerSine = 0.55;       // Of the least turn that makes a corner.
constexpr double kInside = 0.4;            // Metres.

// A nearly straight run of edges that face one kind of road.
struct Front {
  size_t first = 0;  // Corners.
  size_t last = 0;
  Vec2 along;
  double length = 0;
  double rank = 0;
};

Vec2 Heading(const Piece& piece, size_t edge) {
  return Unit(piece[Next(edge, piece.size())].at - piece[edge].at);
}

bool IsCorner(const Piece& piece, size_t i) {
  const Vec2 in = Heading(piece, Previous(i, piece.size()));
  const Vec2 out = Heading(piece, i);
  return Cross(in, out) > (Dot(in, out) > 0 ? kCornerSine : 0);
}

Front FrontFrom(const Piece& piece, size_t first) {
  const size_t n = piece.size();
  const Vec2 start = piece[first].at;
  const Vec2 heading = Heading(piece, first);
  size_t last = Next(first, n);
  for (; piece[last].onward == piece[first].onward && Dot(Heading(piece, last), heading) > 0.9;
       last = Next(last, n)) {
    const Vec2 chord = Unit(piece[Next(last, n)].at - start);
    double bow = 0;
    for (size_t i = Next(first, n); i != Next(last, n); i = Next(i, n)) {
      bow = std::max(bow, std::abs(Cross(chord, piece[i].at - start)));
    }
    if (bow > kGreatestFrontBow) break;
  }
  const double length = Distance(start, piece[last].at);
  const bool prime = piece[first].onward == Frontage::kPrimary && length > 12;
  return {first, last, (piece[last].at - start) / length, length, length + (prime ? 1e6 : 0)};
}

// The longest, those on primary roads first.
std::optional<Front> MainFront(const Piece& piece) {
  const size_t n = piece.size();
  size_t start = 0;
  while (start + 1 < n && piece[start].onward == piece[Previous(start, n)].onward &&
         !IsCorner(piece, start)) {
    ++start;
  }
  Front best;
  for (size_t done = 0; done < n;) {
    const size_t i = (start + done) % n;
    if (piece[i].onward == Frontage::kNone) {
      ++done;
      continue;
    }
    const Front front = FrontFrom(piece, i);
    if (front.rank > best.rank) best = front;
    done += (front.last + n - i) % n;
  }
  return best.length >= kShortestFront ? std::optional(best) : std::nullopt;
}

Vec2 PointOn(const Piece& piece, const Front& front, double along) {
  const auto progress = [&](size_t i) {
    return Dot(piece[i].at - piece[front.first].at, front.along);
  };
  size_t i = front.first;
  size_t next = Next(i, piece.size());
  for (; next != front.last && progress(next) < along; next = Next(i, piece.size())) i = next;
  return Lerp(piece[i].at, piece[next].at, (along - progress(i)) / (progress(next) - progress(i)));
}

// How far it is across the piece from `start`, and what the far side faces.
std::pair<double, Frontage> Across(const Piece& piece, Vec2 start, Vec2 direction) {
  std::pair nearest = {kInfinity, Frontage::kNone};
  for (size_t i = 0; i < piece.size(); ++i) {
    const double distance =
        DistanceToExit(start, direction, piece[i].at, piece[Next(i, piece.size())].at);
    if (distance < nearest.first) nearest = {distance, piece[i].onward};
  }
  return nearest;
}

// Whether the land goes on round that end of the frontage to the other side of its street, as it
// does at a dead end.
bool WrapsRound(const Piece& piece, const Front& front, size_t end) {
  const auto step = end == front.last ? Next : Previous;
  const Vec2 outward = end == front.last ? front.along : -front.along;
  for (size_t i = step(end, piece.size()); i != end; i = step(i, piece.size())) {
    const Vec2 offset = piece[i].at - piece[end].at;
    if (Dot(offset, outward) < 0) break;
    if (Cross(front.along, offset) < -kGreatestFrontBow) return true;
  }
  return false;
}

class Subdivider {
 public:
  explicit Subdivider(LotDrafter& drafter) : drafter_(drafter) {}

  // Every cut leaves at least a square metre on each side, so this ends.
  void Run(Piece whole) {
    pending_.push_back(std::move(whole));
    while (!pending_.empty()) {
      const Piece piece = std::move(pending_.back());
      pending_.pop_back();
      const std::optional<Front> front = MainFront(piece);
      if (!front) {
        AddLot(piece, {}, {});
      } else if (!SquareOff(piece, *front) && !PartRow(piece, *front) && !TrimRow(piece, *front)) {
        CutRow(piece, *front);
      }
    }
  }

 private:
  static bool MeasuredFromEnd(const Piece& piece, const Front& front) {
    return piece[front.first].loose && !piece[front.last].loose;
  }
  Key KeyOf(const Piece& piece, const Front& front) const {
    const bool from_end = MeasuredFromEnd(piece, front);
    return drafter_.KeyAt(piece[from_end ? front.last : front.first].at).With(from_end);
  }

  bool Queue(std::optional<std::pair<Piece, Piece>> parts) {
    if (!parts) return false;
    pending_.push_back(std::move(parts->first));
    pending_.push_back(std::move(parts->second));
    return true;
  }

  bool SquareOff(const Piece& piece, const Front& front) {
    const Vec2 inward = Left(front.along);
    for (const size_t end : {front.first, front.last}) {
      if (!IsCorner(piece, end) &&
          Queue(Split(piece, piece[end].at + inward * kInside, inward, piece[end].loose))) {
        return true;
      }
    }
    return false;
  }

  bool PartRow(const Piece& piece, const Front& front) {
    const Vec2 inward = Left(front.along);
    const double depth = drafter_.Depth(KeyOf(piece, front));
    if (std::ranges::all_of(piece, [&](const PieceCorner& corner) {
          return Dot(corner.at - piece[front.first].at, inward) < 1.5 * depth;
        })) {
      return false;
    }
    const double near = std::min(front.length / 2, 10.0);
    const double firm = MeasuredFromEnd(piece, front) ? front.length - near : near;
    for (const double along : {firm, front.length / 2, front.length - firm}) {
      const Vec2 start = PointOn(piece, front, along);
      const auto [room, behind] = Across(piece, start, inward);
      const bool shared = behind != Frontage::kNone && room < 2.5 * depth;
      const double cut = shared ? room / 2 : depth;
      if (cut < 0.6 * depth || cut > room - 1) continue;
      const bool loose = piece[front.first].onward == Frontage::kPrimary;
      if (Queue(Split(piece, start + inward * cut, front.along, loose))) return true;
    }
    return false;
  }

  // Parts a row from land that runs on far beyond its frontage, or round it.
  bool TrimRow(const Piece& piece, const Front& front) {
    const double far = 1.5 * drafter_.Depth(KeyOf(piece, front));
    const Vec2 inward = Left(front.along);
    for (const size_t end : {front.first, front.last}) {
      const Vec2 outward = end == front.first ? -front.along : front.along;
      const auto is_far = [&](const PieceCorner& corner) {
        return Dot(corner.at - piece[end].at, outward) > far;
      };
      if ((std::ranges::any_of(piece, is_far) || WrapsRound(piece, front, end)) &&
          Queue(Split(piece, piece[end].at + inward * kInside, inward, piece[end].loose))) {
        return true;
      }
    }
    return false;
  }

  void CutRow(const Piece& piece, const Front& front) {
    const Vec2 inward = Left(front.along);
    const Key key = KeyOf(piece, front);
    std::vector<double> cuts =
        drafter_.Cuts(front.length, key, piece[front.first].loose != piece[front.last].loose);
    const bool from_end = MeasuredFromEnd(piece, front);
    Piece rest = piece;
    size_t made = 0;
    const auto finish = [&](Piece& lot) {
      if (made > 0 && AreaOf(lot) > 2.5 * drafter_.greatest_area()) {
        return pending_.push_back(std::move(lot));
      }
      AddLot(lot, front.along, key.With(made / 6));
    };
    for (const double cut : cuts) {
      const Vec2 start = PointOn(piece, front, from_end ? front.length - cut : cut);
      auto parts = Split(rest, start + inward * kInside, inward, false);
      if (!parts) continue;
      ++made;
      finish(from_end ? parts->second : parts->first);
      rest = std::move(from_end ? parts->first : parts->second);
    }
    finish(rest);
  }

  void AddLot(const Piece& piece, Vec2 street, Key row) {
    absl::InlinedVector<Vec2, 8> ring;
    absl::InlinedVector<Frontage, 8> frontage;
    bool fronted = false;
    for (const PieceCorner& corner : piece) {
      ring.push_back(corner.at);
      frontage.push_back(corner.onward);
      fronted |= corner.onward != Frontage::kNone;
    }
    drafter_.Add(ring, frontage, fronted ? street : Vec2{}, row);
  }

  LotDrafter& drafter_;
  std::vector<Piece> pending_;
};

}  // namespace

void Subdivide(const Parcel& parcel, LotDrafter& drafter) {
  Piece piece;
  for (size_t i = 0; i < parcel.ring.size(); ++i) {
    const bool loose = parcel.frontage[i] == Frontage::kPrimary ||
                       parcel.frontage[Previous(i, parcel.ring.size())] == Frontage::kPrimary;
    piece.push_back({parcel.ring[i], parcel.frontage[i], loose});
  }
  Subdivider(drafter).Run(std::move(piece));
}

}  // namespace citygen
