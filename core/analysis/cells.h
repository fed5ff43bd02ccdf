#pragma once

#include <map>
#include <string>

#include "core/analysis/against_fit.h"
#include "core/analysis/new_rows.h"
#include "core/cartography/footprint.h"
#include "core/io/raster/cube.h"
#include "core/io/vector/boundary.h"
#include "core/project/date_range.h"

namespace bsps {

/// By name, each as the command line spells it: a path, with any bands and options after colons.
using RasterPaths = std::map<std::string, std::string>;

struct RasterInputs {
    RasterPaths candidates;
    RasterPaths covariates;  ///< Of built-in models, and a count's exposure.
    FixedValues fixed;       ///< In place of a covariate's raster, or for the date.
    When when;

    /// For the candidate of this name, or for all that came from the stack of this name.
    void give_candidate(const Run& run, const std::string& name, const std::string& source);
};

/// The rasters that were attached to the run.
RasterInputs attached_rasters(const Run& run);
/// The same, with a typical value for each covariate that has none.
RasterInputs rasters_or_typical_values(const Run& run);
/// Those if --auto picked the covariates, and the attached rasters alone if the user did.
RasterInputs default_inputs(const Run& run);
/// The raster of the run's first candidate that has one, else of a covariate. Empty if there is none.
std::string first_raster(const Run& run, const RasterInputs& inputs);
/// What a prediction over an area needs and `inputs` lacks, in words. Empty if nothing is lacking.
std::string lacking_rasters(const Run& run, const RasterInputs& inputs);

/// The height of a raster's cells at the centre of an extent, in the units of that extent's system.
double cell_seen_from(const Extent& extent, const Transform& to_raster, const RasterSource& raster);

/// Cells as rows, with what the run says about them.
struct Cells {
    Dataset data;
    Results results;
};

/// Evaluates a run at the cells of any grid. Use one per thread; each call itself uses all cores.
class CellReader {
public:
    /// For the surfaces and the candidates' accuracy alone. `crs` is the grid's. If they follow the season, they are
    /// for the one date of `season`, or with none for the whole year. Any other covariate without a raster is averaged
    /// over.
    CellReader(const Run& run, const Crs& crs, const DateRange& season = {});
    /// For predictions too. Throws InputError if a raster is lacking or cannot be read.
    CellReader(const Run& run, const Crs& crs, const RasterInputs& inputs);

    /// The dates that the inputs ask for. Cells are read for one at a time, and at first for the first.
    const DateRange& range() const { return range_; }
    void set_date(double date) { date_ = date; }

    /// The cells on the range's one date, or its total or mean, with the chance of exceeding any `threshold`.
    Cells read_range(const Grid& grid, const Tile& tile, std::optional<double> threshold, const Job& job);
    Cells read(const Grid& grid, const Tile& tile, const Job& job);
    /// The two halves of `read`. One tile may be gathered while another is predicted.
    Dataset gather(const Grid& grid, const Tile& tile, const Job& job);
    Cells predict(Dataset data, const Job& job);
    Notices warnings() const;
    /// Cells outside a boundary are skipped. It is that of the run's study area until this gives another.
    void clip_to(const Boundary& boundary) { boundary_ = boundary; }
    /// From now on, cells that the stencil does not cover are skipped too. It must be for the grid's system.
    void cut_to(std::shared_ptr<const Stencil> stencil) { stencil_ = std::move(stencil); }
    /// That of each input raster, by `cell_seen_from`.
    std::vector<double> input_cells(const Extent& extent) const;
    const FixedValues& fixed() const { return fixed_; }

private:
    struct Source {
        std::string name;
        RasterSource raster;  ///< Of a cube, its first file.
        Transform transform;
        std::optional<Cube> cube;
        std::vector<std::size_t> bands;  ///< Those that are read.
        CandidateSpec spec;              ///< Of a candidate.
    };

    CellReader(const Run& run, const Crs& crs, bool predicting);
    void choose_dates(const RasterInputs& inputs);
    /// A file that is read whole may be a cube.
    Source open(const Attachment& file, bool is_whole);
    Comparison compare(Source& source, std::size_t band) const;
    Table sample(Source& source, const Dataset& data, const Job& job) const;
    void add_candidate(const CandidateSpec& trained, const CandidateSpec& given);
    void add_covariate(const Attachment& given);
    void add_forecasts(Dataset& data, const Job& job);
    void add_weight_covariates(Dataset& data, const Job& job);
    void skip_uncovered(Dataset& data) const;

    const Run& run_;
    Crs crs_;
    Transform to_run_;
    Locator locator_;
    std::optional<Boundary> boundary_;
    std::shared_ptr<const Stencil> stencil_;
    bool predicting_ = false;
    std::vector<Source> candidates_;
    std::vector<Source> covariates_;
    FixedValues fixed_;
    DateRange range_;
    double date_ = missing;
    Notices warnings_;
    Notices prediction_warnings_;  ///< Kept apart, since the two halves may run at once.
};

}  // namespace bsps
