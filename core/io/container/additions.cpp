#include "core/io/container/additions.h"

#include <sqlite3.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/io/container/container.h"
#include "core/io/gdal.h"

namespace bsps {
namespace {

/// GDAL does not list all that a GeoPackage can hold, and cannot copy one that another program has open.
class Database {
public:
    explicit Database(const std::string& path) {
        sqlite3* handle = nullptr;
        sqlite3_open_v2(os::absolute(path).string().c_str(), &handle, SQLITE_OPEN_READONLY, nullptr);
        handle_.reset(handle);
        sqlite3_busy_timeout(handle, 5000);
    }

    /// The first column of each row, or nothing if it fails.
    std::optional<std::vector<std::string>> ask(const char* sql, const std::string& argument = {}) const {
        sqlite3_stmt* raw = nullptr;
        if (sqlite3_prepare_v2(handle_.get(), sql, -1, &raw, nullptr) != SQLITE_OK) return std::nullopt;
        const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(raw, sqlite3_finalize);
        if (!argument.empty()) sqlite3_bind_text(raw, 1, argument.c_str(), -1, nullptr);
        std::vector<std::string> rows;
        int status = 0;
        while ((status = sqlite3_step(raw)) == SQLITE_ROW) {
            const unsigned char* text = sqlite3_column_text(raw, 0);
            rows.emplace_back(text != nullptr ? reinterpret_cast<const char*>(text) : "");
        }
        return status == SQLITE_DONE ? std::optional(rows) : std::nullopt;
    }

    std::vector<std::string> tables() const {
        return ask("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
            .value_or(std::vector<std::string>());
    }

    /// A run's layer ends with its notes, and a column can only be added at the end.
    bool is_as_written(const std::string& layer) const {
        return ask("SELECT name FROM pragma_table_info(?1) ORDER BY cid DESC LIMIT 1", layer) ==
               std::vector<std::string>{"note"};
    }

    std::string error() const { return sqlite3_errmsg(handle_.get()); }

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_{nullptr, sqlite3_close};
};

bool is_run_layer(const std::string& name) {
    return name.starts_with("run_") && name.size() > 4 && std::ranges::all_of(name.substr(4), is_digit);
}

}  // namespace

bool has_additions(const std::string& project) {
    if (!is_container(project)) return false;
    const Database database(project);
    const auto is_added = [&](const std::string& name) {
        if (is_run_layer(name)) return !database.is_as_written(name);
        return name != parts_table && !name.starts_with("rtree_run_") && !name.starts_with("sqlite_") &&
               !among(name,
                      "gpkg_contents gpkg_extensions gpkg_geometry_columns gpkg_metadata gpkg_metadata_reference "
                      "gpkg_ogr_contents gpkg_spatial_ref_sys gpkg_tile_matrix gpkg_tile_matrix_set");
    };
    return std::ranges::any_of(database.tables(), is_added) ||
           database.ask("SELECT id FROM gpkg_metadata").value_or(std::vector<std::string>()).size() > 1;
}

void copy_additions(const std::string& project, const StagedFile& file) {
    const Database database(project);
    if (!database.ask("VACUUM INTO ?1", file.path()))
        refuse("{}: what other programs have added to {} cannot be copied ({}).", file.failure(), project,
               database.error());
    const gdal::Errors errors;
    gdal::Dataset copy = gdal::update_geopackage(file.path());
    errors.check(file.failure(), copy != nullptr);
    for (int i = GDALDatasetGetLayerCount(copy.get()); i-- > 0;) {
        OGRLayerH layer = GDALDatasetGetLayer(copy.get(), i);
        const std::string name = OGR_L_GetName(layer);
        if (is_run_layer(name) && !database.is_as_written(name)) {
            OGR_L_Rename(layer, distinct_name(name + "_as_edited", database.tables()).c_str());
        } else if (is_run_layer(name) || name == parts_table) {
            GDALDatasetDeleteLayer(copy.get(), i);
        }
    }
    copy.reset();
    errors.check(file.failure());
}

}  // namespace bsps
