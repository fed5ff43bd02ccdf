#pragma once

#include <map>
#include <string>

#include "core/io/raster_reader.h"
#include "core/project/run.h"

namespace bsps {

/// Paths by name.
using RasterPaths = std::map<std::string, std::string>;

struct RasterInputs {
    RasterPaths candidates;
    RasterPaths covariates;  ///< Of built-in models, and a count's exposure.
};

/// The covariates and groups that the run's built-in models read.
std::vector<std::string> needed_covariates(const Run& run);
/// The rasters that were attached to the run.
RasterInputs attached_rasters(const Run& run);
/// The raster of the run's first candidate that has one, else of a covariate. Empty if there is none.
std::string first_raster(const Run& run, const RasterInputs& inputs);
/// What a prediction over an area needs and `inputs` lacks, in words. Empty if nothing is lacking.
std::string lacking_rasters(const Run& run, const RasterInputs& inputs);

/// Cells as rows, with what the run says about them.
struct Cells {
    Dataset data;
    Results results;
};

/// Evaluates a run at the cells of any grid. Use one per thread; each call itself uses all cores.
class CellReader {
public:
    /// For the surfaces alone. `crs` is the grid's.
    CellReader(const Run& run, const Crs& crs);
    /// For predictions too. Throws InputError if a raster is lacking or cannot be read.
    CellReader(const Run& run, const Crs& crs, const RasterInputs& inputs);

    /// With `near_only`, cells far from all data are skipped.
    Cells read(const Grid& grid, const Tile& tile, bool near_only, const Job& job);
    const Notices& warnings() const { return warnings_; }

private:
    struct Source {
        std::string name;
        std::string path;
        RasterSource raster;
        Transform transform;
    };

    Source open(const std::string& name, const std::string& path);
    void add_forecasts(Dataset& data, const Job& job);

    const Run& run_;
    Crs crs_;
    Transform to_run_;
    Locator locator_;
    bool predicting_ = false;
    std::vector<Source> candidates_;
    std::vector<Source> covariates_;
    Notices warnings_;
};

}  // namespace bsps
