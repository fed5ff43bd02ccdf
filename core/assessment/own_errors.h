#pragma once

#include <memory>

#include "core/candidates/learner.h"
#include "core/data/dataset.h"

namespace bsps {

/// Whether the candidates' errors at some rows can be compared.
enum class Footing : std::uint8_t {
    fair,
    flattered,  ///< A candidate has seen these rows, and there are no others.
    too_few     ///< Too few rows have a value from every candidate.
};
template <>
struct Names<Footing> {
    static constexpr std::array list{"fair", "flattered", "too_few"};
};

/// How the candidates compare on some rows.
struct Ranking {
    std::size_t rows = 0;
    std::vector<double> errors;  ///< Each one's root mean squared error. Empty without rows.
    std::size_t best = 0;
    bool is_clear = false;  ///< Its squared error is below each other one's by more than the margin.
};

/// Each candidate's errors on its own, at the rows that can show them: the training rows or, if a candidate has seen
/// those, the held-out ones.
class OwnErrors {
public:
    OwnErrors() = default;
    explicit OwnErrors(std::shared_ptr<const Dataset> data);

    const Dataset& data() const { return *data_; }
    /// In order. Where a value was filled in, the row is left out for all candidates.
    const Rows& rows() const { return rows_; }
    bool held_out() const { return held_out_; }
    Footing footing() const { return footing_; }

    /// Up to `most` of the rows, spread over the map and the dates whatever the order of the file.
    Rows sample(std::size_t most) const;
    /// A candidate's prediction less the response, in the response's units.
    std::vector<double> at(std::size_t candidate, const Rows& chosen) const;
    /// 1, unless records must count as much as the background points that outnumber them.
    std::vector<double> weights_at(const Rows& chosen) const;
    /// On those of the chosen rows that can show it. The margin is that of a 95% interval, times `widening`.
    Ranking rank(Rows chosen, double widening = 1) const;

private:
    std::shared_ptr<const Dataset> data_;
    Rows rows_;
    std::vector<double> weights_;  ///< By row of the data. Empty if all are 1.
    bool held_out_ = false;
    Footing footing_ = Footing::fair;
};

}  // namespace bsps
