#include "core/intake/applicability.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/base/text.h"

namespace bsps {
namespace {

constexpr std::size_t most_reference_rows = 2000;
/// Rows that share a few values are all at no distance from another, and a value between those is not strange.
constexpr double least_strange_distance = 0.5;

/// The sum of the squared changes in the models' predictions when this covariate is shuffled.
double reliance_on(const std::string& name, const Swaps& swaps, const Dataset& data) {
    double sum = 0;
    for (std::size_t j = 0; j < swaps.means.size(); ++j) {
        for (std::size_t k = 0; k < swaps.means[j].size(); ++k) {
            const Swaps::Entry& entry = swaps.entries[k];
            if (entry.step == Swaps::shuffled && swaps.covariates[entry.covariate].name == name)
                sum += std::fmax(square(swaps.means[j][k] - data.candidates[j].mean[entry.row]), 0);
        }
    }
    return sum;
}

/// Stops adding once it has passed `enough`. A missing number is like any other, and a new category like none.
double squared_gap(const Applicability& area, const Frame& frame, std::size_t row, std::size_t reference,
                   double enough) {
    const double* known = &area.training[reference * area.scales.size()];
    double sum = 0;
    for (std::size_t t = 0; t < area.scales.size() && sum <= enough; ++t) {
        const double gap = frame.variables[t].values[row] - known[t];
        if (frame.variables[t].levels > 0) {
            sum += gap == 0 ? 0 : square(area.scales[t]);
        } else if (!std::isnan(gap)) {
            sum += square(area.scales[t] * gap);
        }
    }
    return sum;
}

}  // namespace

std::shared_ptr<const Applicability> Applicability::of(const std::vector<std::shared_ptr<const BuiltModel>>& models,
                                                       const CovariateSource& source, const Dataset& data,
                                                       const Settings& settings, const Swaps& swaps) {
    Formula all{.kind = learners::linear()};
    for (const auto& model : models) {
        for (const Term& term : Formula::parse(model->formula).terms) {
            if (term.column != "@x" && term.column != "@y" &&
                std::ranges::count(all.terms, term.column, &Term::column) == 0)
                all.terms.push_back(term);
        }
    }
    std::vector<double> reliance;
    reliance.reserve(all.terms.size());
    for (const Term& term : all.terms) reliance.push_back(reliance_on(term.column, swaps, data));
    const double total = mean(reliance) * reliance.size();
    if (!(total > 0)) return nullptr;

    const auto area = std::make_shared<Applicability>();
    Frame frame;
    Notices ignored;
    const Rows training = area->reader.set_up(all, source, data, settings, frame, ignored).rows;
    const Rows rows = select(training, spread_indices(training.size(), most_reference_rows));
    for (std::size_t t = 0; t < all.terms.size(); ++t) {
        const Variable& variable = frame.variables[t];
        const double spread = variable.levels > 0 ? 0.5 : variance(select(variable.values, rows));
        area->scales.push_back(spread > 0 ? std::sqrt(reliance[t] / total / spread) : 0);
    }
    for (const std::size_t row : rows) {
        for (const Variable& variable : frame.variables) area->training.push_back(variable.values[row]);
    }
    std::vector<double> nearest(rows.size(), infinity);
    parallel_each(rows.size(), [&](std::size_t i) {
        for (std::size_t k = 0; k < rows.size(); ++k) {
            if (k != i) nearest[i] = std::min(nearest[i], squared_gap(*area, frame, rows[i], k, nearest[i]));
        }
    });
    area->greatest_distance = std::max(std::sqrt(quantile(nearest, 0.99)), least_strange_distance);
    return area;
}

void Applicability::mark(const CovariateSource& source, Dataset& data) const {
    Notices ignored;
    const Frame frame = reader.frame(source, data, ignored);
    const std::size_t count = training.size() / scales.size();
    const double limit = square(greatest_distance);
    data.unlike_training.assign(data.rows(), 0);
    parallel_blocks(data.rows(), 2048, [&](std::size_t begin, std::size_t end) {
        std::size_t reference = 0;  // the last one that was near, which often serves the next cell too
        for (std::size_t row = begin; row < end; ++row) {
            if (data.roles[row] == Role::skipped || data.roles[row] == Role::train) continue;
            std::size_t tried = 0;
            for (; tried < count && squared_gap(*this, frame, row, reference, limit) > limit; ++tried)
                reference = (reference + 1) % count;
            data.unlike_training[row] = tried == count ? 1 : 0;
        }
    });
}

Decision Applicability::decision() const {
    return {"unlike_covariates", missing, greatest_distance, "marked",
            say("A place is marked where its covariates are over {} sds from those of every training row.",
                readable(greatest_distance, 2))};
}

}  // namespace bsps
