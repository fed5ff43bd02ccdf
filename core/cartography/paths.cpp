#include "core/cartography/paths.h"

namespace bsps {
namespace {

using Axis = std::vector<double> Path::*;

/// Keeps what has `side * (coordinate - edge) >= 0`.
Path half_of(const Path& ring, Axis across, Axis along, double edge, double side) {
    const std::vector<double>& u = ring.*across;
    const std::vector<double>& v = ring.*along;
    Path half{.closed = true, .feature = ring.feature};
    for (std::size_t i = 0; i < u.size(); ++i) {
        const std::size_t next = i + 1 == u.size() ? 0 : i + 1;
        const bool inside = side * (u[i] - edge) >= 0;
        if (inside) {
            (half.*across).push_back(u[i]);
            (half.*along).push_back(v[i]);
        }
        if (inside == (side * (u[next] - edge) >= 0)) continue;
        (half.*across).push_back(edge);
        (half.*along).push_back(std::lerp(v[i], v[next], (edge - u[i]) / (u[next] - u[i])));
    }
    return half;
}

/// Narrows the shares of a step, from `start` to `end`, to those that lie between `low` and `high`.
void narrow_step(double start, double end, double low, double high, double& first, double& last) {
    if (start == end) {
        if (start < low || start > high) last = -1;
        return;
    }
    const auto [enters, leaves] = std::minmax({(low - start) / (end - start), (high - start) / (end - start)});
    first = std::max(first, enters);
    last = std::min(last, leaves);
}

}  // namespace

Path ring_within(const Path& ring, const Extent& extent) {
    const Extent own = Extent::of(ring.x, ring.y);
    if (own.west > extent.east || own.east < extent.west || own.south > extent.north || own.north < extent.south)
        return {};
    Path part = ring;
    if (own.west < extent.west) part = half_of(part, &Path::x, &Path::y, extent.west, 1);
    if (own.east > extent.east) part = half_of(part, &Path::x, &Path::y, extent.east, -1);
    if (own.south < extent.south) part = half_of(part, &Path::y, &Path::x, extent.south, 1);
    if (own.north > extent.north) part = half_of(part, &Path::y, &Path::x, extent.north, -1);
    return part;
}

void add_lines_within(const Path& line, const Extent& extent, std::vector<Path>& parts) {
    bool goes_on = false;
    for (std::size_t i = 1; i < line.x.size(); ++i) {
        double first = 0;
        double last = std::isfinite(line.x[i - 1] + line.x[i]) ? 1 : -1;
        narrow_step(line.x[i - 1], line.x[i], extent.west, extent.east, first, last);
        narrow_step(line.y[i - 1], line.y[i], extent.south, extent.north, first, last);
        const auto add_point = [&](double share) {
            parts.back().x.push_back(std::lerp(line.x[i - 1], line.x[i], share));
            parts.back().y.push_back(std::lerp(line.y[i - 1], line.y[i], share));
        };
        if (first < last && !goes_on) {
            parts.emplace_back();
            add_point(first);
        }
        if (first < last) add_point(last);
        goes_on = first < last && last == 1;
    }
}

RingIndex::RingIndex(const std::vector<Path>& rings) {
    for (const Path& ring : rings) {
        std::vector<std::size_t> points = indices(ring.x.size());
        std::erase_if(points, [&](std::size_t i) { return !std::isfinite(ring.x[i] + ring.y[i]); });
        for (std::size_t k = 0; k < points.size(); ++k) {
            std::size_t low = points[k];
            std::size_t high = points[(k + 1) % points.size()];
            extent_.include(ring.x[low], ring.y[low]);
            if (ring.y[low] > ring.y[high]) std::swap(low, high);
            const double rise = ring.y[high] - ring.y[low];
            if (rise > 0)
                edges_.push_back(
                    {ring.x[low], ring.y[low], ring.y[high], (ring.x[high] - ring.x[low]) / rise, ring.feature});
        }
    }
    if (edges_.empty()) return;
    strips_.resize(std::clamp<std::size_t>(edges_.size() / 8, 1, 4096));
    for (std::size_t k = 0; k < edges_.size(); ++k) {
        for (std::size_t strip = strip_at(edges_[k].south); strip <= strip_at(edges_[k].north); ++strip)
            strips_[strip].push_back(k);
    }
}

std::size_t RingIndex::strip_at(double y) const {
    return std::min(static_cast<std::size_t>((y - extent_.south) / extent_.height() * strips_.size()),
                    strips_.size() - 1);
}

bool RingIndex::contains(double x, double y) const {
    if (empty() || !extent_.contains(x, y)) return false;
    bool inside = false;
    std::size_t feature = 0;
    for (const std::uint32_t k : strips_[strip_at(y)]) {
        const Edge& edge = edges_[k];
        if (inside && edge.feature != feature) return true;
        feature = edge.feature;
        if (y >= edge.south && y < edge.north && edge.x + edge.slope * (y - edge.south) > x) inside = !inside;
    }
    return inside;
}

}  // namespace bsps
