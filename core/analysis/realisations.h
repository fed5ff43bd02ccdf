#pragma once

#include "core/analysis/sheet.h"
#include "core/io/files.h"

/// Maps of new observations that are all as likely. Each cell has exactly the distribution that is predicted for it,
/// and the cells are joined by a normal copula of the errors that they share.
namespace bsps {

inline constexpr std::size_t most_realisations = 1000;
inline constexpr std::size_t most_realised_values = 500'000'000;

/// One of them, counted from 0, with a value for each of the cells. They must be for one date, if the run has any.
std::vector<double> realisation_of(const Run& run, const Cells& cells, std::size_t number, const Job& job);

/// Writes a band for each of so many, on the cells that `predict_raster` would fill. Returns the warnings.
Notices predict_realisations(const Run& run, const RasterInputs& inputs, const RasterLayout& layout, std::size_t count,
                             const StagedFile& file, const Job& job = {});

}  // namespace bsps
