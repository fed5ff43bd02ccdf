#include "core/io/raster/tile_store.h"

#include <sqlite3.h>

#include <algorithm>
#include <charconv>

#include "core/base/error.h"
#include "core/io/files.h"

namespace bsps {

TileStore::TileStore(const std::string& path) {
    sqlite3* handle = nullptr;
    sqlite3_open_v2(local_file(path).c_str(), &handle, SQLITE_OPEN_READONLY, nullptr);
    database_ = std::shared_ptr<sqlite3>(handle, sqlite3_close);
    const auto zoom = [&](const char* end) {
        const std::string text = first_cell(fmt::format("SELECT {}(zoom_level) FROM tiles", end));
        int value = -1;
        std::from_chars(text.data(), text.data() + text.size(), value);
        return std::min(value, 24);
    };
    least_zoom_ = zoom("min");
    most_zoom_ = zoom("max");
    if (least_zoom_ < 0) refuse("{} holds no map tiles.", path);
    if (first_cell("SELECT value FROM metadata WHERE name = 'format'") == "pbf")
        refuse("{} holds vector tiles, and only tiles of pictures can be shown.", path);
    credit_ = first_cell("SELECT value FROM metadata WHERE name = 'attribution'");
}

std::string TileStore::tile(int zoom, int column, int row) const {
    // The format counts rows from the south.
    return first_cell(
        fmt::format("SELECT tile_data FROM tiles WHERE zoom_level = {} AND tile_column = {} AND tile_row = {}", zoom,
                    column, (1LL << zoom) - 1 - row));
}

std::string TileStore::first_cell(const std::string& query) const {
    sqlite3_stmt* prepared = nullptr;
    sqlite3_prepare_v2(static_cast<sqlite3*>(database_.get()), query.c_str(), -1, &prepared, nullptr);
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, sqlite3_finalize);
    if (!statement || sqlite3_step(prepared) != SQLITE_ROW) return {};
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(prepared, 0));
    return bytes != nullptr ? std::string(bytes, sqlite3_column_bytes(prepared, 0)) : "";
}

}  // namespace bsps
