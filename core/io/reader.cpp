#include "core/io/reader.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "core/base/text.h"
#include "core/io/decompressor.h"
#include "core/io/files.h"
#include "core/io/gdal.h"
#include "core/io/packed.h"
#include "core/io/raster/raster_parts.h"
#include "core/io/sheets/workbook.h"
#include "core/io/stations.h"
#include "core/io/text/delimited.h"
#include "core/io/text/geometry_text.h"
#include "core/io/vector/vector_reader.h"

namespace bsps {
namespace {

/// The tables in an archive stand as its layers. Those of the likeliest kind hide the others.
std::vector<std::string> tables_in_zip(const Table& table) {
    const std::vector<std::string> members = zip_members(table.path, table.file_name());
    std::vector<std::string> found = feature_members(table.path, members);
    for (const char* extensions : {".csv .tsv", ".xlsx .xlsm .ods", ".txt .tab .dat"}) {
        if (!found.empty()) break;
        std::ranges::copy_if(members, std::back_inserter(found), [&](const std::string& name) {
            const std::string stem = simplified(std::filesystem::path(name).stem().string());
            return among(extension_of(name), extensions) &&
                   !among(stem, "readme license licence citation citations rights");
        });
    }
    if (found.empty()) refuse("{} holds no table and no file of points.", table.file_name());
    return found;
}

void refuse_other_packings(std::string_view start, const std::string& shown) {
    for (const auto& [signature, format] :
         {std::pair{"\x28\xB5\x2F\xFD", "zstd"}, {"7z\xBC\xAF", "7z"}, {"Rar!\x1A", "rar"}}) {
        if (start.starts_with(signature)) refuse("{} is packed as {}. Unpack it first.", shown, format);
    }
}

void read_source(const std::string& source, Table& table, const Job& job);

void read_unpacked_copy(const std::string& source, Table& table, const Job& job) {
    const TemporaryFolder folder;
    read_source(folder.unpack(source, table.file_name(), job), table, job);
}

void read_source(const std::string& source, Table& table, const Job& job) {
    const std::string start = gdal::opening(source, 512);
    refuse_other_packings(start, table.file_name());
    if (Decompressor::for_file(start)) refuse("{} is packed twice. Unpack it first.", table.file_name());
    if (start.starts_with("\xD0\xCF\x11\xE0"))
        refuse("{} is in the old Excel format, or has a password. Save it as plain xlsx or CSV.", table.file_name());
    if (start.find("ustar") == 257) refuse("{} is a tar archive. Unpack it first.", table.file_name());
    const std::string extension = inner_extension(source);
    const bool workbook = among(extension, ".xlsx .xlsm .ods");
    const bool features = is_feature_source(source) || extension == ".dbf";
    if ((workbook && source.starts_with("/vsi")) || (features && extension_of(source) == ".gz")) {
        read_unpacked_copy(source, table, job);
    } else if (workbook) {
        (extension == ".ods" ? read_ods : read_xlsx)(source, table, job);
    } else if (features) {
        read_features(source, table, job);
    } else {
        read_delimited(read_text(source, table.file_name(), job), table, job);
    }
}

/// An archive with one table offers that table's layers in place of its own.
void read_zip(Table& table, const Job& job) {
    const std::vector<std::string> members = tables_in_zip(table);
    const std::string asked = table.options.layer;
    const auto named = std::ranges::find_if(
        members, [&](const std::string& name) { return name == asked || std::filesystem::path(name).stem() == asked; });
    if (named == members.end() && !asked.empty() && members.size() > 1)
        refuse("{} has no layer \"{}\". It has {}.", table.file_name(), asked, listing(members));
    const std::string& member = named == members.end() ? members.front() : *named;
    if (named != members.end()) table.options.layer.clear();
    read_source(source_in_zip(table.path, member), table, job);
    if (members.size() == 1 && table.layers.size() > 1 && named == members.end()) return;
    if (table.layers.size() > 1)
        notify(table.notices, Warning::first_layer,
               "{} has the layers {}, and the first is read. Unpack it to choose another.", member,
               listing(table.layers));
    else if (named == members.end() && !asked.empty() && table.layers.empty())
        refuse("{} has no layer \"{}\". It has {}.", table.file_name(), asked, listing(members));
    table.layers = members;
    table.options.layer = member;
}

bool is_xlsx(const Table& table) {
    return std::ranges::binary_search(zip_members(table.path, table.file_name()), "xl/workbook.xml");
}

void finish(Table& table) {
    if (table.rows() == 0) refuse("{} has a header but no rows.", table.file_name());
    rename_duplicates(table);
    if (table.x_column.empty()) add_text_geometry(table);
    interpret(table);
}

}  // namespace

Table read_table(const std::string& path, const ReadOptions& options, const Job& job) {
    Table table{.path = local_file(path), .options = options};
    if (is_raster_file(table.path))
        refuse("{} is a raster. Open a file of points first, then attach the raster as a candidate.",
               table.file_name());
    // Downloads and attachments are often misnamed.
    const std::string extension = extension_of(table.path);
    const std::string start = gdal::opening(table.path, Decompressor::signature_bytes);
    const bool is_zip = start.starts_with("PK\3\4");
    if (is_zip && among(extension, ".csv .txt .xls") && is_xlsx(table)) {
        read_xlsx(table.path, table, job);
    } else if (extension == ".zip" || (is_zip && among(extension, ".csv .txt"))) {
        read_zip(table, job);
    } else if (Decompressor::for_file(start)) {
        read_unpacked_copy(table.path, table, job);
    } else {
        read_source(start.starts_with("\x1f\x8b") ? source_in_gzip(table.path) : table.path, table, job);
    }
    finish(table);
    if (options.stations.empty()) return table;
    const Table stations = read_table(options.stations, {.missing_words = options.missing_words}, job);
    table.options.stations = stations.path;
    return by_reading(table, stations, job);
}

Table read_text_table(std::string bytes, const std::string& name, const ReadOptions& options) {
    Table table{.path = name, .options = options};
    read_delimited(std::move(bytes), table);
    finish(table);
    return table;
}

}  // namespace bsps
