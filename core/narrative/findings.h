#pragma once

#include "core/analysis/area_means.h"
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
/// The error to expect over the map, beside that at the samples, and how much of the map the test reached.
Finding how_far_off(const Run& run);
/// Of the intervals or, for a binary response, of the probabilities.
Finding can_it_be_trusted(const Run& run);
Finding did_it_converge(const Run& run);
Finding does_it_hold_up(const Validation& validation);

enum FindingIndex : std::uint8_t {
    better_finding,
    accuracy_finding,
    omission_finding,
    variation_finding,
    leader_finding,
    miss_finding,
    error_finding,
    trust_finding,
    convergence_finding
};
/// Those about a run, in that order, and then one on the covariates of the weights if they have any.
std::vector<Finding> findings(const Run& run);

/// For someone who reads one page: no term here needs the glossary.
Finding which_map_to_use(const Run& run);
Finding how_far_to_trust(const Run& run);
/// The same, point by point.
std::vector<std::string> reasons_to_trust(const Run& run);
/// A sentence on the observations that the map was tested on, and one on what that takes for granted, if anything.
std::string test_text(const Run& run);

Finding how_alike_are_neighbours(const Run& run);
Finding what_drives_it(const Run& run);
/// `covariate` is a position among the run's drivers.
Finding how_it_responds(const Run& run, std::size_t covariate);
Finding how_areas_differ(const Run& run, const AreaMeans& means);
/// The scores at a cutoff on the held-out rows or, with none, on the training rows.
Scores scores_at(const Run& run, double cutoff);
Finding what_cutoff_does(const Run& run, double cutoff);

/// Two sentences on the map as a whole: its expected error, and how much of it was tested. Either may be empty.
std::string map_error_text(const Run& run);
std::string tested_share_text(const Run& run);
/// Each column that no built-in model uses, with the reason.
std::vector<std::pair<std::string, std::string>> unused_columns(const Run& run);

/// Where on the map some of `all` the rows lie, as a sentence. Nothing if they are most of them, or scattered.
std::string whereabouts(const Dataset& data, const Rows& all, const Rows& rows);
/// Makes a sentence of a title.
std::string with_full_stop(const std::string& text);
std::string weight_text(double weight);
/// Joins those that are not empty.
std::string sentences(const std::vector<std::string>& parts);

/// The share of the training rows at which each candidate leads.
std::vector<double> leader_shares(const Run& run);
/// Whether the map of the leader is all of one colour.
bool has_one_leader(const Run& run);

/// Terms and their short explanations.
std::vector<std::pair<std::string, std::string>> glossary();
/// Those whose terms a text uses.
std::vector<std::pair<std::string, std::string>> glossary_for(const std::string& text);

}  // namespace bsps
