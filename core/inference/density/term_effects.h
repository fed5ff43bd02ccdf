#pragma once

#include <span>
#include <vector>

#include "core/inference/problem.h"

namespace bsps {

/// Whitening for the coefficients of the covariates' terms.
///
/// Each term has the independent parts e of effect_basis. In units of their reference sds s, let x = e / s have the
/// posterior covariance R R′, with the diagonal k. As in Whitening, with ρ = ω / s² for each part,
///
///     x = D z,     z = D m + R u,     D² = ρ P,     P = 1 / (k + (1 − k) ρ),
///
/// where m is x at the reference. A covariate that is smooth over the map could give way to the surfaces, and they to
/// it. So the rest of the field is sheared, by S T (x − m): as x moves, the surfaces make up for it. The shear has no
/// Jacobian, and any R, S and T leave the density exact.
class TermEffects {
public:
    /// Matrices are by columns.
    struct Shape {
        std::vector<double> root;        ///< R.
        std::vector<Floats> shears;      ///< The columns of S, each as long as a field.
        std::vector<double> amplitudes;  ///< T.
    };
    /// What the forward pass leaves.
    struct State {
        std::vector<float> coefficients;  ///< By term, then surface.
        std::vector<double> precision;    ///< P.
        std::vector<double> stretch;      ///< D.
        std::vector<double> innovation;   ///< z.
    };

    /// Their entries in a field start at `offset`.
    TermEffects(const Problem& problem, std::size_t offset);

    std::size_t size() const { return reference_.size(); }
    std::size_t offset() const { return offset_; }
    bool is_sheared() const { return !shape_.shears.empty(); }
    /// Makes u = 0 stand for `centre`, with x = m + u and no shear.
    void refit(const Draw& centre);
    void reshape(Shape shape);
    /// The sd of each x with all else held, given the `information` about each row's link.
    std::vector<double> conditional_sds(std::span<const float> information) const;
    /// Completes a field whose other entries are those without the shear.
    void position_of(const Draw& draw, Floats& field) const;

    void forward(const Hyper& hyper, const Floats& field, State& state) const;
    /// Adds the shear to a field.
    void shear(const State& state, Floats& field) const;
    /// Adds the terms to the links of the block of rows that starts at `begin`.
    void add_to_links(const State& state, std::size_t begin, float* links) const;
    /// Adds such a block's part of the gradient by the coefficients.
    void collect(std::size_t begin, const float* by_link, std::vector<double>& by_coefficient) const;
    /// Once `gradient` holds all other entries, fills in these, and adds to `by_value`. Returns the coefficients' log
    /// prior and Jacobian.
    double backward(const Hyper& hyper, const State& state, const std::vector<double>& by_coefficient, Floats& gradient,
                    Hyper& by_value) const;

private:
    std::vector<double> parts_of(const Draw& draw) const;
    void set_stretch(const Hyper& hyper, State& state) const;

    const Problem& problem_;
    std::size_t offset_;
    std::size_t width_;                        ///< The number of surfaces.
    Floats terms_;                             ///< φ: by block of rows, then term, then row.
    Floats factors_;                           ///< The candidates' means: by block of rows, then surface, then row.
    std::vector<double> basis_;                ///< By columns.
    std::vector<std::size_t> hyperparameter_;  ///< By part: the position of its variance.
    std::vector<double> sds_;                  ///< s.
    std::vector<double> reference_;            ///< m.
    std::vector<double> kept_;                 ///< k.
    Shape shape_;
};

}  // namespace bsps
