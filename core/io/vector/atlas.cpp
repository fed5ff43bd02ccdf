#include "core/io/vector/atlas.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/files.h"
#include "core/io/gdal.h"
#include "core/io/packed.h"

namespace bsps {
namespace {

constexpr double steps_per_degree = 2000;

std::string atlas_path() {
    return bundled_path("context/atlas.zip").string();
}

/// A tile that is all sea has no member.
void read_tile(const std::string& member, double added_longitude, AtlasTile& tile) {
    VSIStatBufL status;
    if (VSIStatL(member.c_str(), &status) != 0) return;
    constexpr std::string_view kinds = "SLCPR";
    const std::array lists{&tile.shores, &tile.lakes, &tile.countries, &tile.provinces, &tile.rivers};
    for (const std::string& line : split(gdal::opening(member, status.st_size), '\n')) {
        if (line.empty()) continue;
        lists.at(kinds.find(line.front()))->push_back(decode_polyline(line.substr(1), added_longitude));
    }
}

}  // namespace

Path decode_polyline(std::string_view letters, double added_longitude) {
    Path path;
    std::array<std::int64_t, 2> position{};
    std::size_t axis = 0;
    std::uint64_t bits = 0;
    unsigned shift = 0;
    for (const char letter : letters) {
        const auto group = static_cast<std::uint64_t>(letter - 63);
        if (group >= 64 || shift >= 30) refuse("The program's own coasts are damaged. Install it again.");
        bits |= (group & 31U) << shift;
        shift += 5;
        if (group >= 32) continue;
        const auto size = static_cast<std::int64_t>(bits >> 1U);
        position.at(axis) += (bits & 1U) != 0 ? -size - 1 : size;
        bits = shift = 0;
        axis = 1 - axis;
        if (axis != 0) continue;
        path.x.push_back(position[0] / steps_per_degree + added_longitude);
        path.y.push_back(position[1] / steps_per_degree);
    }
    return path;
}

bool has_atlas() {
    std::error_code ignored;
    return std::filesystem::exists(atlas_path(), ignored);
}

std::vector<AtlasTile> read_atlas(Detail detail, const Extent& degrees) {
    const gdal::Errors errors;
    const std::string archive = local_file(atlas_path());
    const char* folder = std::array{"fine", "medium", "coarse"}.at(static_cast<std::size_t>(detail));
    const int side = detail == Detail::coarse ? 30 : 10;
    const auto corner = [side](double edge) { return side * static_cast<int>(std::floor(edge / side)); };
    std::vector<AtlasTile> tiles;
    for (int west = corner(degrees.west); west < degrees.east; west += side) {
        const int stored_west = ((west + 180) % 360 + 360) % 360 - 180;
        for (int south = corner(degrees.south); south < degrees.north; south += side) {
            AtlasTile& tile = tiles.emplace_back();
            tile.degrees = {1.0 * west, 1.0 * south, 1.0 * west + side, 1.0 * south + side};
            const std::string member = fmt::format("{}/{}_{}", folder, stored_west, south);
            read_tile(source_in_zip(archive, member), west - stored_west, tile);
        }
    }
    return tiles;
}

}  // namespace bsps
