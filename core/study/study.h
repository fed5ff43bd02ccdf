#pragma once

#include <array>
#include <string>

#include "core/assessment/evaluation.h"
#include "core/base/job.h"
#include "core/inference/options.h"

namespace bsps {

enum class StudyKind : std::uint8_t { two_regions, comparison };
template <>
struct Names<StudyKind> {
    static constexpr std::array list{"two-regions", "comparison"};
};

struct StudyOptions {
    StudyKind kind = StudyKind::two_regions;
    std::size_t scenario = 1;
    std::size_t covariates = 5;
    std::size_t replicates = 50;
    /// The particle comparison needs the slow sampler, so it runs on this many of the replicates only.
    std::size_t particle_replicates = 10;
    EngineOptions engine{.priors = PriorSet::paper};
};

/// Repeats a simulation study of the paper, with in-sample candidates as there, and returns the mean scores.
/// The variants of the synthesis (bsps_ad1, bsps_vb, ...) follow the ensembles, as lines of the synthesis's kind.
ScoreTable run_study(const StudyOptions& options, const Job& job = {});

std::string study_json(const StudyOptions& options, const ScoreTable& table);

}  // namespace bsps
