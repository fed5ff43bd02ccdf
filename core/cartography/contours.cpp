#include "core/cartography/contours.h"

#include <array>
#include <map>

namespace bsps {
namespace {

constexpr int bisections = 7;
/// Keeps a crossing off the centre of a cell, where several would meet.
constexpr double least_share = 1e-4;

/// The centres of a grid's cells, with a border of empty ones so that every ring closes. Node n has the link 2n to its
/// eastern neighbour, and 2n + 1 to its southern one.
class Lattice {
public:
    Lattice(const Grid& grid, std::span<const float> values)
        : grid_(grid), across_(grid.columns + 2), values_(across_ * (grid.rows + 2), static_cast<float>(missing)) {
        for (std::size_t row = 0; row < grid.rows; ++row)
            std::ranges::copy(values.subspan(row * grid.columns, grid.columns), &values_[(row + 1) * across_ + 1]);
    }

    std::size_t across() const { return across_; }
    /// The nodes that have a square to their south-east.
    std::size_t squares() const { return values_.size() - across_ - 1; }
    double value(std::size_t node) const { return values_[node]; }

    /// A link's nodes, with one that has a value first.
    std::pair<std::size_t, std::size_t> ends(std::size_t link) const {
        const std::size_t first = link / 2;
        const std::size_t second = first + (link % 2 == 0 ? 1 : across_);
        return std::isnan(values_[first]) ? std::pair(second, first) : std::pair(first, second);
    }

    bool leaves_surface(std::size_t link) const {
        const auto [from, to] = ends(link);
        return !std::isnan(values_[from]) && std::isnan(values_[to]);
    }

    void add_point(std::size_t link, double share, Path& path) const {
        const auto [from, to] = ends(link);
        const std::array<std::size_t, 2> rows{from / across_, to / across_};
        const double column = std::lerp(1.0 * (from % across_), 1.0 * (to % across_), share);
        const double row = std::lerp(1.0 * rows[0], 1.0 * rows[1], share);
        path.x.push_back(grid_.west + (column - 0.5) * grid_.cell_width);
        path.y.push_back(grid_.north - (row - 0.5) * grid_.cell_height);
    }

    void add_crossing(std::size_t link, double level, const SurfaceEdge& edge, Path& path) const {
        const auto [from, to] = ends(link);
        const double share =
            leaves_surface(link) ? edge.share(link) : (level - value(from)) / (value(to) - value(from));
        add_point(link, std::fmin(std::fmax(share, least_share), 1 - least_share), path);
    }

private:
    Grid grid_;
    std::size_t across_;
    std::vector<float> values_;
};

/// From each link that the level crosses to the next, with the higher ground always on the same side.
std::map<std::size_t, std::size_t> steps_at(const Lattice& lattice, double level) {
    std::map<std::size_t, std::size_t> next;
    const std::size_t across = lattice.across();
    for (std::size_t node = 0; node < lattice.squares(); ++node) {
        // Clockwise. Link k joins corner k to the next.
        const std::array corners{lattice.value(node), lattice.value(node + 1), lattice.value(node + across + 1),
                                 lattice.value(node + across)};
        const auto is_high = [&](std::size_t corner) { return corners.at(corner % 4) >= level; };
        if (is_high(0) == is_high(1) && is_high(1) == is_high(2) && is_high(2) == is_high(3)) continue;
        const std::array links{2 * node, 2 * (node + 1) + 1, 2 * (node + across), 2 * node + 1};
        // At a saddle the high corners are joined if the middle is high too.
        const std::size_t turn = (corners[0] + corners[1] + corners[2] + corners[3]) / 4 >= level ? 1 : 3;
        for (std::size_t leaves = 0; leaves < 4; ++leaves) {
            if (!is_high(leaves) || is_high(leaves + 1)) continue;
            std::size_t enters = leaves + turn;
            while (is_high(enters) || !is_high(enters + 1)) enters += turn;
            next.emplace(links.at(leaves), links.at(enters % 4));
        }
    }
    return next;
}

/// `links` are those of the ring's points.
void add_lines_of(const Path& ring, const std::vector<std::size_t>& links, const Lattice& lattice,
                  std::vector<Path>& lines) {
    bool goes_on = false;
    for (std::size_t i = 1; i < links.size(); ++i) {
        const bool is_level = !lattice.leaves_surface(links[i - 1]) || !lattice.leaves_surface(links[i]);
        if (is_level && !goes_on) lines.push_back({{ring.x[i - 1]}, {ring.y[i - 1]}});
        goes_on = is_level;
        if (!is_level) continue;
        lines.back().x.push_back(ring.x[i]);
        lines.back().y.push_back(ring.y[i]);
    }
}

/// A corner of a class: a link, and whether the higher of the two levels crosses it. The surface's edge has one corner
/// for both.
using Corner = std::pair<std::size_t, bool>;

/// The lower contour, and the higher one reversed. Where both run along the surface's edge, they cancel.
std::multimap<Corner, Corner> steps_between(const Lattice& lattice, double low, double high) {
    std::map<std::size_t, std::size_t> lower = steps_at(lattice, low);
    std::multimap<Corner, Corner> steps;
    for (const auto& [from, to] : steps_at(lattice, high)) {
        const Corner start{to, !lattice.leaves_surface(to)};
        const Corner end{from, !lattice.leaves_surface(from)};
        if (!start.second && !end.second && lower.at(from) == to) {
            lower.erase(from);
        } else {
            steps.emplace(start, end);
        }
    }
    for (const auto& [from, to] : lower) steps.emplace(Corner{from, false}, Corner{to, false});
    return steps;
}

/// Walks until it is back at the start, and cuts off a ring wherever it meets its own trail.
void add_cycles(std::multimap<Corner, Corner>& steps, std::vector<std::vector<Corner>>& cycles) {
    std::vector<Corner> trail{steps.begin()->first};
    std::map<Corner, std::size_t> positions{{trail.front(), 0}};
    bool came_along_higher = false;
    while (steps.contains(trail.back())) {
        // Where the higher contour touches the edge there are two ways on. Changing contours keeps the pieces apart.
        auto [step, end] = steps.equal_range(trail.back());
        if (std::next(step) != end && step->second.second == came_along_higher) ++step;
        const Corner reached = step->second;
        came_along_higher = trail.back().second;
        steps.erase(step);
        const auto [known, is_new] = positions.emplace(reached, trail.size());
        trail.push_back(reached);
        if (is_new) continue;
        const std::size_t start = known->second;
        cycles.emplace_back(trail.begin() + start, trail.end());
        for (std::size_t k = start + 1; k + 1 < trail.size(); ++k) positions.erase(trail[k]);
        trail.resize(start + 1);
    }
}

}  // namespace

SurfaceEdge::SurfaceEdge(const Grid& grid, std::span<const float> values, const Test& covers) {
    const Lattice lattice(grid, values);
    std::vector<std::size_t> links;
    for (std::size_t link = 0; link < 2 * lattice.squares(); ++link) {
        if (lattice.leaves_surface(link)) links.push_back(link);
    }
    const auto test_at = [&](const std::vector<double>& shares) {
        Path points;
        for (std::size_t k = 0; k < links.size(); ++k) lattice.add_point(links[k], shares[k], points);
        return covers(std::move(points.x), std::move(points.y));
    };
    const std::vector<std::uint8_t> is_gap = test_at(std::vector<double>(links.size(), 1));
    std::vector<double> shares(links.size(), 0.5);
    for (int round = 0; round < bisections; ++round) {
        const std::vector<std::uint8_t> covered = test_at(shares);
        for (std::size_t k = 0; k < links.size(); ++k) shares[k] += std::ldexp(covered[k] != 0 ? 0.25 : -0.25, -round);
    }
    for (std::size_t k = 0; k < links.size(); ++k) {
        if (is_gap[k] == 0) shares_.emplace(links[k], shares[k]);
    }
}

double SurfaceEdge::share(std::size_t link) const {
    const auto found = shares_.find(link);
    return found == shares_.end() ? 0.5 : found->second;
}

Contour contour_at(const GridValues& surface, double level) {
    const Lattice lattice(surface.grid, surface.values);
    std::map<std::size_t, std::size_t> next = steps_at(lattice, level);
    Contour contour;
    while (!next.empty()) {
        std::vector<std::size_t> links{next.begin()->first};
        while (const auto step = next.extract(links.back())) links.push_back(step.mapped());
        Path& ring = contour.rings.emplace_back(Path{.closed = true});
        for (const std::size_t link : links) lattice.add_crossing(link, level, surface.edge, ring);
        add_lines_of(ring, links, lattice, contour.lines);
    }
    return contour;
}

std::vector<Path> rings_between(const GridValues& surface, double low, double high) {
    const Lattice lattice(surface.grid, surface.values);
    std::multimap<Corner, Corner> steps = steps_between(lattice, low, high);
    std::vector<std::vector<Corner>> cycles;
    while (!steps.empty()) add_cycles(steps, cycles);
    std::vector<Path> rings;
    for (const std::vector<Corner>& cycle : cycles) {
        Path& ring = rings.emplace_back(Path{.closed = true});
        for (const auto& [link, is_higher] : cycle)
            lattice.add_crossing(link, is_higher ? high : low, surface.edge, ring);
    }
    return rings;
}

std::vector<float> smoothed(const Grid& grid, const std::vector<float>& values, double side) {
    const auto reach = static_cast<std::size_t>(std::ceil(side / 2 - 0.5));
    const auto pass = [&](const std::vector<float>& source, std::size_t stride, std::size_t length) {
        std::vector<float> result = source;
        for (std::size_t cell = 0; cell < source.size(); ++cell) {
            if (std::isnan(source[cell])) continue;
            const std::size_t position = cell / stride % length;
            double sum = 0;
            double weights = 0;
            for (std::size_t k = position - std::min(position, reach); k <= std::min(position + reach, length - 1);
                 ++k) {
                const float value = source[cell - position * stride + k * stride];
                if (std::isnan(value)) continue;
                const double weight = std::min(side / 2 + 0.5 - std::abs(1.0 * k - position), 1.0);
                sum += weight * value;
                weights += weight;
            }
            result[cell] = sum / weights;
        }
        return result;
    };
    return pass(pass(values, 1, grid.columns), grid.columns, grid.rows);
}

}  // namespace bsps
