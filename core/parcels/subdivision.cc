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
    Queue(whole);
    for (Piece piece; waiting_ > 0;) {
      piece.swap(pending_[--waiting_]);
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

  // Leaves the memory of some earlier piece in its place.
  void Queue(Piece& piece) {
    if (waiting_ == pending_.size()) pending_.emplace_back();
    pending_[waiting_++].swap(piece);
  }

  bool QueueHalves(const Piece& piece, Vec2 inside, Vec2 direction, bool loose) {
    if (!Split(piece, inside, direction, loose, left_, right_)) return false;
    Queue(left_.piece);
    Queue(right_.piece);
    return true;
  }

  bool SquareOff(const Piece& piece, const Front& front) {
    const Vec2 inward = Left(front.along);
    for (const size_t end : {front.first, front.last}) {
      if (!IsCorner(piece, end) &&
          QueueHalves(piece, piece[end].at + inward * kInside, inward, piece[end].loose)) {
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
      if (QueueHalves(piece, start + inward * cut, front.along, loose)) return true;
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
          QueueHalves(piece, piece[end].at + inward * kInside, inward, piece[end].loose)) {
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
    rest_.piece = piece;
    size_t made = 0;
    Key row = key.With(0);
    const auto finish = [&](Half& lot) {
      if (made > 0 && lot.area > 2.5 * drafter_.greatest_area()) return Queue(lot.piece);
      AddLot(lot.piece, front.along, row);
    };
    for (const double cut : cuts) {
      const Vec2 start = PointOn(piece, front, from_end ? front.length - cut : cut);
      if (!Split(rest_.piece, start + inward * kInside, inward, false, left_, right_)) continue;
      if (++made % 6 == 0) row = key.With(made / 6);
      finish(from_end ? right_ : left_);
      Half& rest = from_end ? left_ : right_;
      rest_.piece.swap(rest.piece);
      rest_.area = rest.area;
    }
    finish(rest_);
  }

  void AddLot(const Piece& piece, Vec2 street, Key row) {
    const size_t n = piece.size();
    if (ring_.size() < n) {
      ring_.resize(n + 8);
      frontage_.resize(n + 8);
    }
    const std::span ring(ring_.data(), n);
    const std::span frontage(frontage_.data(), n);
    bool fronted = false;
    for (size_t i = 0; const PieceCorner& corner : piece) {
      ring[i] = corner.at;
      frontage[i++] = corner.onward;
      fronted |= corner.onward != Frontage::kNone;
    }
    drafter_.Add(ring, frontage, fronted ? street : Vec2{}, row);
  }

  LotDrafter& drafter_;
  std::vector<Piece> pending_;  // A stack, of which `waiting_` are in use.
  size_t waiting_ = 0;
  // Kept for their memory.
  Half left_;
  Half right_;
  Half rest_;
  Ring ring_;
  std::vector<Frontage> frontage_;
};

}  // namespace

void Subdivide(const Parcel& parcel, LotDrafter& drafter) {
  Piece piece;
  piece.reserve(parcel.ring.size());
  for (size_t i = 0; i < parcel.ring.size(); ++i) {
    const bool loose = parcel.frontage[i] == Frontage::kPrimary ||
                       parcel.frontage[Previous(i, parcel.ring.size())] == Frontage::kPrimary;
    piece.push_back({parcel.ring[i], parcel.frontage[i], loose});
  }
  Subdivider(drafter).Run(std::move(piece));
}

}  // namespace citygen
