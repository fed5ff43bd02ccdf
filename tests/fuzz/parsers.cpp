// A libFuzzer target for every parser of this project's own: any bytes must give a result or be refused. The first byte
// picks the parser. If BSPS_PARSER holds such a letter, other inputs are passed over. scripts/fuzz builds and runs it.
#include <cpl_conv.h>
#include <cpl_vsi.h>

#include <cstdint>
#include <fstream>
#include <regex>

#include "core/base/quoting.h"
#include "core/base/text.h"
#include "core/candidates/formula.h"
#include "core/cartography/breaks.h"
#include "core/io/axis_names.h"
#include "core/io/raster/ascii_grid.h"
#include "core/io/raster/cf_time.h"
#include "core/io/reader.h"
#include "core/io/sheets/workbook.h"
#include "core/io/stations.h"
#include "core/io/text/angle_text.h"
#include "core/io/vector/atlas.h"
#include "core/settings/band_roles.h"
#include "core/settings/options.h"
#include "tests/fuzz/manifest.h"

namespace bsps {
namespace {

void check(const Table& table) {
    for (const Column& column : table.columns) {
        if (column.numbers.size() != table.rows()) __builtin_trap();
    }
    detect_coordinates(table);
}

void read_cell(const std::string& text) {
    read_number(text);
    read_bound(text);
    read_pair(text);
    if (!std::isfinite(read_angle(text).value_or(0))) __builtin_trap();
    if (const std::optional<DateText> date = read_date(text); date && !std::isnan(date->day_first)) {
        const double again = read_date(iso_date(date->day_first)).value_or(*date).day_first;
        if (!(std::abs(again - date->day_first) < 1e-4)) __builtin_trap();
    }
    band_named(split(text, ','), "a");
    candidates_in_bands(split(text + ",", ','));
}

/// The text holds a value, the units and the calendar, each on a line.
void read_time_axis(const std::string& text) {
    read_loose_date(text);
    date_in_name(text);
    const std::vector<std::string> lines = split(text + "\n\n", '\n');
    iso_date(CfTime(lines[1], lines[2], "cube").days(std::strtod(lines[0].c_str(), nullptr)));
}

void read_names(const std::string& text) {
    for (const std::string& part : split_unquoted(text, ',')) unquoted(part);
    const std::vector<std::string> parts = split_unquoted(quoted_name(text, ",") + ",a", ',');
    if (parts.size() != 2 || unquoted(parts[0]) != text) __builtin_trap();
}

/// The text holds the readings and the stations, with a form feed between them.
void read_stations(const std::string& text) {
    const std::vector<std::string> files = split(text + "\f", '\f');
    check(by_reading(read_text_table(files[0], "readings"), read_text_table(files[1], "stations"), {}));
}

/// The text holds the members in turn, each ended by a form feed.
void read_workbook(const std::string& text, const std::vector<const char*>& members, decltype(read_xlsx) read) {
    // GDAL remembers a zip's contents by its name, size and time, so each gets a new name.
    static std::size_t turn = 0;
    Table table{.path = fmt::format("/vsimem/{}.zip", ++turn)};
    const std::unique_ptr<const char, int (*)(const char*)> removal(table.path.c_str(), VSIUnlink);
    void* zip = CPLCreateZip(table.path.c_str(), nullptr);
    const std::vector<std::string> parts = split(text, '\f');
    for (std::size_t k = 0; k < std::min(parts.size(), members.size()); ++k) {
        CPLCreateFileInZip(zip, members[k], nullptr);
        CPLWriteFileInZip(zip, parts[k].data(), static_cast<int>(parts[k].size()));
        CPLCloseFileInZip(zip);
    }
    CPLCloseZip(zip);
    read(table.path, table, {});
    interpret(table);
    check(table);
}

void read_grid(const std::string& text) {
    static const TemporaryFolder input;
    static const TemporaryFolder output;
    const std::string path = input.path() / "grid.asc";
    std::ofstream(path, std::ios::binary) << text;
    if (starts_ascii_grid(text) && has_worded_cells(path, "grid") &&
        has_worded_cells(copy_with_numbers(path, "grid", output), "copy"))
        __builtin_trap();
}

/// Whatever is accepted must be spelled in a way that reads back the same.
void read_formula(const std::string& text) {
    const Formula formula = Formula::parse(text);
    try {
        if (Formula::parse(formula.text()) != formula) __builtin_trap();
    } catch (const UsageError&) {
        __builtin_trap();
    }
}

void read_breaks(const std::string& text) {
    const Breaks breaks = parse_breaks(text);
    if (breaks == Breaks()) return;
    try {
        if (parse_breaks(breaks_text(breaks)) != breaks) __builtin_trap();
    } catch (const UsageError&) {
        __builtin_trap();
    }
}

/// Each line is a flag without its dashes, a space and a value. The texts of candidates and covariates are among them.
void read_options(const std::string& text) {
    static const Table table = read_text_table("x,y,price,a_mean,a_var,b c\n1,2,3,4,5,6\n2,3,4,5,6,7\n", "table");
    // A source may name any file, so only those of an empty folder are within reach.
    static const TemporaryFolder empty;
    static const std::regex leaves_folder(R"((^|[^a-z])/|\.\.|/vsi)");  // but kriging/year is a model
    if (std::regex_search(text, leaves_folder)) return;
    const std::filesystem::path before = std::filesystem::current_path();
    const std::shared_ptr<void> way_back(nullptr, [&](void*) { std::filesystem::current_path(before); });
    std::filesystem::current_path(empty.path());
    std::vector<Given> given;
    for (const std::string& line : split(text, '\n')) {
        const std::size_t space = std::min(line.find(' '), line.size());
        given.push_back({line.substr(0, space), line.substr(std::min(space + 1, line.size()))});
    }
    spell_options(parse_options(given, &table));
}

void read_any(char kind, const std::string& text) {
    switch (kind) {
        case 'b': read_breaks(text); break;
        case 'c': read_cell(text); break;
        case 'd': read_time_axis(text); break;
        case 'l': decode_polyline(text, 0); break;
        case 'n': read_names(text); break;
        case 's': read_stations(text); break;
        case 'f': read_formula(text); break;
        case 'p': read_options(text); break;
        case 'm': read_edited_manifest(text); break;
        case 'g': read_grid(text); break;
        case 'o': read_workbook(text, {"content.xml"}, read_ods); break;
        case 'x':
            read_workbook(
                text,
                {"xl/a.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/sharedStrings.xml"},
                read_xlsx);
            break;
        case 't': check(read_text_table(text, "table")); break;
        default: break;
    }
}

}  // namespace
}  // namespace bsps

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    static const char* const only = std::getenv("BSPS_PARSER");  // NOLINT(concurrency-mt-unsafe): one thread.
    if (size == 0 || (only != nullptr && *only != static_cast<char>(bytes[0]))) return -1;  // keeps it from the corpus
    try {
        bsps::read_any(static_cast<char>(bytes[0]), {reinterpret_cast<const char*>(bytes) + 1, size - 1});
    } catch (const bsps::InputError&) {
        return 0;
    }
    return 0;
}
