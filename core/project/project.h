#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/io/vector/shapes.h"
#include "core/project/run.h"
#include "core/project/view.h"

namespace bsps {

enum class Scheme : std::uint8_t { blocks, random, matched, forward };
template <>
struct Names<Scheme> {
    static constexpr std::array list{"blocks", "random", "matched", "forward"};
};

struct ValidationPlan {
    Scheme scheme = Scheme::blocks;
    std::size_t folds = 5;
    std::size_t repeats = 1;

    bool operator==(const ValidationPlan&) const = default;
};

/// Scores over repeated splits.
struct Validation {
    struct Fold {
        ScoreTable table;  ///< Empty until the fold is finished.
        bool converged = true;
    };

    std::shared_ptr<const Table> table;
    Settings asked;
    ValidationPlan plan;
    Family family;
    std::vector<Fold> folds;  ///< By repeat, then fold.
    Notices warnings;
    std::string crs;
    std::size_t rows_read = 0;
    std::size_t rows_used = 0;  ///< Each is held out once in every repeat.
    std::size_t rows_skipped = 0;

    /// Whether it judges the analysis of this table under these settings. Their own held-out rows do not matter.
    bool applies_to(const std::shared_ptr<const Table>& data, Settings settings) const;
    bool applies_to(const Run& run) const;
    std::vector<ScoreTable> finished() const;
    /// One line's values over the finished folds.
    std::vector<double> values(const ScoreLine& line, Metric metric) const;
    /// The line minus the synthesis. Repeats reuse the same rows, so only the folds of one repeat count as evidence.
    Difference difference(const ScoreLine& line, Metric metric) const;
};

/// All that is saved. Its large parts are shared and immutable, so a copy is a cheap snapshot.
struct Project {
    std::string title;
    std::shared_ptr<const Table> table;
    ReadOptions reading;  ///< As the user gave them.
    Settings settings;
    std::vector<std::shared_ptr<const Run>> runs;
    std::shared_ptr<const Validation> validation;
    std::vector<Slide> slides;          ///< Empty for the default story.
    std::vector<std::string> overlays;  ///< Paths of the user's own map layers.
    Questions questions;
    KeptShapes kept_shapes;  ///< Of the layers and areas, as they were when the project was last saved.
    std::string relief;      ///< Path of an elevation raster, whose slopes shade the maps.
    std::string author;
    std::string logo;  ///< Path of a picture for the title slide and the report's first page.

    /// Throws InputError if there is none.
    const Run& latest_run() const;
    /// Null if it is the first, or predicts another response than that one did.
    std::shared_ptr<const Run> run_before(const Run* run) const;
    /// With one more run, whose settings become the project's. They hold all that was detected and attached, so that
    /// the analysis can be run again without its source files.
    Project with_run(std::shared_ptr<const Run> run) const;
    bool operator==(const Project&) const = default;
};

}  // namespace bsps
