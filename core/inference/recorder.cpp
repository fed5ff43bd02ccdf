#include "core/inference/recorder.h"

#include <algorithm>

#include "core/base/numeric.h"
#include "core/inference/density/parts.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

constexpr std::size_t monitored_site_count = 200;
constexpr std::size_t longest_trace = 5000;

/// Evenly spaced along a Z curve, so that they cover the map in proportion to the data.
std::vector<std::size_t> choose_monitored(const Problem& problem) {
    return select(z_curve_order(problem.process.graph.sites), spread_indices(problem.sites(), monitored_site_count));
}

/// Keeps blocks 0, 2, 4, ...
template <class T>
void halve(std::vector<T>& values, std::size_t block) {
    const std::size_t kept = (values.size() / block + 1) / 2;
    for (std::size_t i = 1; i < kept; ++i) {
        std::move(values.begin() + 2 * i * block, values.begin() + (2 * i + 1) * block, values.begin() + i * block);
    }
    values.resize(kept * block);
}

}  // namespace

Recorder::Recorder(const Problem& problem, const EngineOptions& options, const Posterior* earlier)
    : problem_(problem),
      earlier_(earlier),
      kept_per_chain_(2 * ((draws_to_keep(problem) + options.chains - 1) / options.chains)),
      monitored_sites_(choose_monitored(problem)),
      trace_width_(problem.model.priors.values.size() +
                   (monitored_sites_.size() + problem.model.terms.size()) * problem.surfaces()),
      records_(earlier != nullptr ? earlier->chains : std::vector<ChainRecord>(options.chains)),
      segments_(options.chains) {}

void Recorder::trace(ChainRecord& record, const Draw& draw) const {
    if (record.draws % record.stride != 0) return;
    if (record.trace.size() == longest_trace * trace_width_) {
        halve(record.trace, trace_width_);
        record.stride *= 2;
    }
    record.trace.insert(record.trace.end(), draw.hyper.values.begin(), draw.hyper.values.end());
    for (const std::size_t site : monitored_sites_) {
        const auto first = draw.surfaces.begin() + site * problem_.surfaces();
        record.trace.insert(record.trace.end(), first, first + problem_.surfaces());
    }
    record.trace.insert(record.trace.end(), draw.surfaces.begin() + problem_.first_term(), draw.surfaces.end());
}

void Recorder::record(std::size_t chain, const Draw& draw, bool diverged) {
    ChainRecord& record = records_[chain];
    trace(record, draw);
    record.last = draw;
    record.divergences += diverged ? 1 : 0;
    ++record.draws;

    Segment& segment = segments_[chain];
    if (segment.draws == 0) {
        segment.origin = draw.surfaces;
        segment.sum.resize(draw.surfaces.size());
        segment.squares.resize(draw.surfaces.size());
    }
    Parts::along(draw.surfaces.size(), [&](std::size_t, std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) {
            const double offset = draw.surfaces[i] - segment.origin[i];
            segment.sum[i] += offset;
            segment.squares[i] += offset * offset;
        }
    });
    if (segment.draws % segment.stride == 0) {
        if (segment.kept.size() == kept_per_chain_) {
            halve(segment.kept, 1);
            segment.stride *= 2;
        }
        segment.kept.push_back(draw);
    }
    ++segment.draws;
}

std::size_t Recorder::fewest_draws() const {
    return std::ranges::min(records_, {}, &ChainRecord::draws).draws;
}

void Recorder::pool_moments(Posterior& posterior) const {
    const std::size_t size = problem_.draw_size();
    const double earlier_draws = earlier_ != nullptr ? earlier_->total_draws() : 0;
    posterior.mean.resize(size);
    posterior.sd.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
        double count = earlier_draws;
        double centre = earlier_ != nullptr ? earlier_->mean[i] : 0;
        double squares = earlier_ != nullptr ? count * square(earlier_->sd[i]) : 0;
        for (const Segment& segment : segments_) {
            if (segment.draws == 0) continue;
            const double added = segment.draws;
            const double shift = segment.origin[i] + segment.sum[i] / added - centre;
            squares +=
                segment.squares[i] - square(segment.sum[i]) / added + square(shift) * count * added / (count + added);
            count += added;
            centre += shift * added / count;
        }
        posterior.mean[i] = centre;
        posterior.sd[i] = std::sqrt(std::max(squares, 0.0) / count);
    }
}

Posterior Recorder::posterior() const {
    Posterior posterior = empty_posterior(problem_);
    posterior.chains = records_;
    for (const std::size_t site : monitored_sites_) {
        posterior.monitored_rows.push_back(problem_.source_row[problem_.first_row[site]]);
    }
    pool_moments(posterior);

    // Earlier and new draws are kept in proportion to their numbers.
    const std::size_t wanted = draws_to_keep(problem_);
    std::vector<Draw> restored;
    if (earlier_ != nullptr) {
        const std::size_t share = wanted * earlier_->total_draws() / posterior.total_draws();
        for (const std::size_t index : spread_indices(earlier_->hyper.size(), share))
            restored.push_back(earlier_->draw(index));
    }
    std::vector<const Draw*> fresh;
    for (const Segment& segment : segments_) {
        for (const Draw& draw : segment.kept) fresh.push_back(&draw);
    }
    std::vector<const Draw*> kept = select(fresh, spread_indices(fresh.size(), wanted - restored.size()));
    for (const Draw& draw : restored) kept.push_back(&draw);
    posterior.keep(kept);
    return posterior;
}

}  // namespace bsps
