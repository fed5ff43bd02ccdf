#include "core/candidates/kriging/points.h"

#include "core/base/error.h"
#include "core/spatial/site_graph.h"

namespace bsps {

FieldPoints FieldPoints::at(const Frame& frame, const Rows& rows) {
    FieldPoints result;
    for (const std::size_t row : rows) {
        result.places.push_back(frame.upright(row));
        result.groups.push_back(frame.group.empty() ? 0 : frame.group[row]);
    }
    return result;
}

FieldPoints FieldPoints::subset(const Rows& chosen) const {
    FieldPoints result{select(places, chosen), select(groups, chosen), width, {},
                       select(values, chosen), select(noise, chosen)};
    for (const std::size_t point : chosen)
        result.covariates.insert(result.covariates.end(), covariates.begin() + point * width,
                                 covariates.begin() + (point + 1) * width);
    return result;
}

void FieldPoints::append(const FieldPoints& more) {
    places.insert(places.end(), more.places.begin(), more.places.end());
    for (const auto part : {&FieldPoints::groups, &FieldPoints::covariates, &FieldPoints::values, &FieldPoints::noise})
        (this->*part).insert((this->*part).end(), (more.*part).begin(), (more.*part).end());
}

std::vector<Rows> FieldPoints::by_group() const {
    std::vector<Rows> members;
    for (const std::size_t point : z_curve_order(places)) {
        if (std::isnan(groups[point])) continue;
        const auto group = static_cast<std::size_t>(groups[point]);
        members.resize(std::max(members.size(), group + 1));
        members[group].push_back(point);
    }
    return members;
}

void describe(Archive& archive, FieldPoints& points) {
    archive("places", points.places)("groups", points.groups)("width", points.width)("covariates", points.covariates);
    archive("values", points.values)("noise", points.noise);
    const std::size_t size = points.size();
    if (points.groups.size() != size || points.values.size() != size || points.noise.size() != size ||
        points.covariates.size() != size * points.width)
        refuse("a model's points are incomplete");
}

Rows thinned(const Rows& points, std::size_t stride) {
    Rows result;
    for (std::size_t k = stride / 2; k < points.size(); k += stride) result.push_back(points[k]);
    return result;
}

}  // namespace bsps
