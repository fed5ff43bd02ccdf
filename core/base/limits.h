#pragma once

#include <cstddef>

/// Ceilings on input, each checked before the memory it guards is taken. docs/reference/input.md lists them for users.
namespace bsps::limits {

inline constexpr std::size_t file_bytes = std::size_t{4} << 30U;
inline constexpr std::size_t sheet_bytes = 500'000'000;
inline constexpr std::size_t rows = 10'000'000;
inline constexpr std::size_t columns = 10'000;
inline constexpr std::size_t table_cells = 400'000'000;
inline constexpr std::size_t cell_bytes = 1'000'000;
inline constexpr std::size_t candidates = 31;
inline constexpr std::size_t weight_covariates = 8;
inline constexpr std::size_t weight_categories = 40;
inline constexpr std::size_t weight_coefficients = 600;  ///< Terms of all covariates, times the candidates plus one.
inline constexpr std::size_t raster_cells = 2'000'000'000;
inline constexpr std::size_t dates = 65'000;
inline constexpr std::size_t dense_sites = 2'000;
inline constexpr std::size_t neighbours = 50;
inline constexpr std::size_t chains = 16;
inline constexpr std::size_t fewest_training_rows = 10;

}  // namespace bsps::limits
