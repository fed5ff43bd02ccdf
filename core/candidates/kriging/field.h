#pragma once

#include "core/candidates/kriging/moving_neighbourhood.h"
#include "core/spatial/point_index.h"

namespace bsps {

/// What is settled once about a field, and serves for any of its points.
struct FieldPlan {
    Covariance covariance;
    std::size_t neighbours = 30;
    /// Whether the gaps in the data get anchors; see anchors.h.
    bool far = false;
    /// The degrees of freedom of the prior that the field is as rough at a place as elsewhere.
    double prior_freedom = 15;
    std::size_t largest_group = 0;  ///< Of the points that the plan was made for.
    std::vector<Covariance> draws;  ///< If there are any, `predict` averages over them.

    /// Takes as many neighbours as pay, by predicting points that are left out: singly, and in holes like the map's
    /// own.
    static FieldPlan of(const FieldPoints& points, std::optional<Kernel> kernel, const Job& job);
};

void describe(Archive& archive, FieldPlan& plan);

/// A linear trend plus a Gaussian process, given some points. Immutable, so threads may share it.
class Field {
public:
    Field() = default;
    Field(const FieldPoints& points, FieldPlan plan);

    const FieldPlan& plan() const { return plan_; }
    double trend(const FieldPoints& targets, std::size_t target) const;
    /// The variance has the nugget in it. It is scaled by how rough the neighbours' values are, if `adaptive`.
    Forecasts predict(const FieldPoints& targets, bool adaptive) const;
    /// At the mode alone.
    std::vector<double> means(const FieldPoints& targets) const;
    /// The process alone, without all that the covariates do, as if each had its mean value.
    std::vector<double> spatial_part(FieldPoints targets) const;

    friend void describe(Archive& archive, Field& field);

private:
    struct Level {
        Rows members;
        std::vector<Point> places;  ///< The index holds on to their buffer, which a move keeps.
        std::unique_ptr<PointIndex> index;
    };
    struct Group {
        Rows members;
        Level own;       ///< Empty if it is kriged from all its points at once.
        Level anchored;  ///< With its anchors, if it has any.
        Level thinned;   ///< A sample of its points, if it has anchors.
    };
    /// The points that a place is kriged from, with a noise that fades the farthest out so that the map has no jumps.
    struct Neighbours {
        Rows members;
        std::vector<double> fading;
    };

    void index();
    /// From the nearest points, or from all of a small group.
    Forecasts krige_all(const Covariance& covariance, const FieldPoints& targets, bool adaptive) const;
    Level level_of(Rows members) const;
    Neighbours neighbours_of(const Level& level, const Point& place) const;
    /// One target. Returns its variance before any scaling.
    double krige_near(MovingNeighbourhood& moving, const Neighbours& known, const FieldPoints& targets,
                      std::size_t target, bool adaptive, Forecasts& result) const;
    /// The `wanted` targets, from all these members.
    Forecasts krige_group(const Covariance& covariance, const Rows& members, const FieldPoints& targets,
                          const Rows& wanted, bool adaptive) const;

    FieldPlan plan_;
    std::vector<double> trend_;
    FieldPoints points_;        ///< Less the trend, and followed by the anchors.
    std::size_t observed_ = 0;  ///< How many are not anchors.
    std::vector<Group> groups_;
    /// K⁻¹ y, if the mean comes from all points and the variance from the nearest. Else empty.
    std::vector<double> dual_weights_;
};

}  // namespace bsps
