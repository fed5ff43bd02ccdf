#include "core/io/raster/ascii_grid.h"

#include <algorithm>
#include <fstream>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/gdal.h"

namespace bsps {
namespace {

bool is_space(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

bool is_worded_cell(std::string_view token) {
    const auto of_number = [](char c) {
        return is_digit(c) || c == '.' || c == '-' || c == 'e' || c == 'E' || c == '+' || c == ',';
    };
    return (token == "." || token == "-" || !std::ranges::all_of(token, of_number)) &&
           !among(lower(token),
                  "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value byteorder lsbfirst "
                  "msbfirst north: south: east: west: rows: cols: null: type: multiplier: int float double");
}

/// Hands over each token with the space after it, until `take` returns false.
template <class Take>
void each_token(const std::string& source, const std::string& shown, Take take) {
    ByteStream stream(source, shown);
    std::string token;
    for (std::string_view piece = stream.next(); !piece.empty(); piece = stream.next()) {
        for (const char c : piece) {
            if (!is_space(c)) {
                if (token.size() < 500) token += c;
                continue;
            }
            if (!take(token, c)) return;
            token.clear();
        }
    }
    take(token, '\n');
}

}  // namespace

bool starts_ascii_grid(std::string_view opening) {
    const std::string start = lower(trim(opening));
    if (start.starts_with("north:")) return true;
    return (start.starts_with("ncols") || start.starts_with("nrows")) && start.size() > 5 && is_space(start[5]);
}

bool has_worded_cells(const std::string& source, const std::string& shown) {
    bool found = false;
    each_token(source, shown, [&](const std::string& token, char) { return !(found = is_worded_cell(token)); });
    return found;
}

std::string copy_with_numbers(const std::string& source, const std::string& shown, const TemporaryFolder& folder) {
    const std::string copy = (folder.path() / std::filesystem::path(source).filename()).string();
    std::ofstream out(copy, std::ios::binary);
    each_token(source, shown, [&](const std::string& token, char space) {
        return static_cast<bool>(out << (is_worded_cell(token) ? "-3.0e38" : token) << space);
    });
    out.close();
    if (!out) refuse("Cannot read {}: there is no room for a copy in {}.", shown, folder.path().string());
    if (const std::string prj = gdal::sidecar(source, ".prj"); !prj.empty()) folder.unpack(prj, shown);
    return copy;
}

}  // namespace bsps
