#pragma once

#include "core/candidates/design.h"
#include "core/spatial/point_index.h"

namespace bsps {

/// A sample's rows by group and place, with what a linear trend leaves of each. Immutable, so threads may share it.
class Nearby {
public:
    /// The rows at one place.
    struct Neighbour {
        std::span<const std::size_t> rows;
        double distance;
    };
    /// Nearest first, and without one row of the sample.
    struct Neighbours {
        std::vector<Neighbour> places;
        std::size_t left_out;
    };
    static constexpr std::size_t no_row = std::numeric_limits<std::size_t>::max();

    void learn(const Sample& sample, const Job& job);
    void describe(Archive& archive);

    std::vector<double> trend(const Frame& frame, const Rows& rows) const;
    /// Up to `count` places of a row's group. If it is row `own` of the sample, that is left out: alone, or with all at
    /// its place, as the sample's folds are.
    Neighbours around(const Frame& frame, std::size_t row, std::size_t count, std::size_t own = no_row) const;
    /// By neighbour, the inverse distance to this power, faded to nothing at place `count` so that a map has no jumps
    /// (Franke and Nielson, 1980).
    static std::vector<double> weights(const Neighbours& near, std::size_t count, double power);
    /// The shift of the trend, on the link scale, that suits these neighbours best.
    double shift(const Neighbours& near, const std::vector<double>& weights) const;
    /// The weighted mean of some value of the sample's rows. Missing if none has one.
    static double average(const Neighbours& near, const std::vector<double>& weights,
                          const std::vector<double>& values);

private:
    struct Group {
        Rows rows;
        Rows first_row;  ///< Of each place, and last their number.
        std::vector<Point> places;
        std::unique_ptr<PointIndex> index;
    };

    void index();

    Design design_;
    std::vector<double> trend_;
    Family family_;
    bool by_rows_ = false;
    std::vector<Point> places_;
    std::vector<double> group_of_row_;
    std::vector<double> response_;
    std::vector<double> link_;  ///< The trend with the offset.
    std::vector<double> weight_;
    std::vector<Group> groups_;
};

}  // namespace bsps
