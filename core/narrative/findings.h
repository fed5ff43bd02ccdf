#pragma once

#include "core/project/project.h"

/// What a result means, in plain words that are chosen by the numbers.
namespace bsps {

enum class Tone : std::uint8_t { good, neutral, bad };

struct Finding {
    std::string question;
    std::string answer;
    Tone tone = Tone::neutral;
};

/// These three, and `can_it_be_trusted`, word the run's verdicts.
Finding is_it_better(const Run& run);
Finding do_weights_vary(const Run& run);
Finding who_leads(const Run& run);
Finding where_all_miss(const Run& run);
/// Of the intervals or, for a binary response, of the probabilities.
Finding can_it_be_trusted(const Run& run);
Finding did_it_converge(const Run& run);
Finding does_it_hold_up(const Validation& validation);

enum FindingIndex : std::uint8_t {
    better_finding,
    variation_finding,
    leader_finding,
    miss_finding,
    trust_finding,
    convergence_finding
};
/// Those about a run, in that order.
std::vector<Finding> findings(const Run& run);

/// The share of the training rows at which each candidate leads.
std::vector<double> leader_shares(const Run& run);

/// Terms and their short explanations.
const std::vector<std::pair<std::string, std::string>>& glossary();

}  // namespace bsps
