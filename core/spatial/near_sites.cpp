#include "core/spatial/near_sites.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace bsps {
namespace {

constexpr std::size_t longest_list = 64;
constexpr std::size_t spare = 9;

}  // namespace

bool NearSites::pick(const Point& place, std::span<std::uint32_t> found, std::span<double> squared) {
    const double room = radius_ - distance(place, centre_);
    if (list_.size() < found.size() || room <= 0) return false;
    // The list is still in order for the last place, and so nearly for this one.
    for (std::size_t k = 0; k < list_.size(); ++k) {
        const Point& site = sites_[list_[k].second];
        list_[k].first = 0;
        for (std::size_t axis = 0; axis < site.size(); ++axis)
            list_[k].first += (site[axis] - place[axis]) * (site[axis] - place[axis]);
        for (std::size_t at = k; at > 0 && list_[at].first < list_[at - 1].first; --at)
            std::swap(list_[at], list_[at - 1]);
    }
    for (std::size_t k = 0; k < found.size(); ++k) std::tie(squared[k], found[k]) = list_[k];
    return squared.back() <= room * room;
}

void NearSites::find(const Point& place, std::span<std::uint32_t> found, std::span<double> squared) {
    const std::size_t length = std::min(found.size() + spare, sites_.size());
    const bool close = distance(place, last_) < last_radius_ / 12 && length <= longest_list;
    last_ = place;
    if (pick(place, found, squared)) return;
    if (close) {
        std::array<std::uint32_t, longest_list> more{};
        std::array<double, longest_list> gaps{};
        index_.nearest(place, std::span(more).first(length), std::span(gaps).first(length));
        list_.resize(length);
        for (std::size_t k = 0; k < length; ++k) list_[k] = {gaps[k], more[k]};
        centre_ = place;
        radius_ = std::sqrt(list_.back().first);
        pick(place, found, squared);
    } else {
        index_.nearest(place, found, squared);
    }
    last_radius_ = std::sqrt(squared.back());
}

}  // namespace bsps
