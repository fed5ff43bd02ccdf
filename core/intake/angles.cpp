#include "core/intake/angles.h"

#include <algorithm>

#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/io/axis_names.h"
#include "core/io/text/angle_text.h"

namespace bsps {
namespace {

std::vector<double> read_column(const Table& table, const Column& column, Notices& warnings) {
    if (column.word_rows.empty() || !read_angle(column.text(column.word_rows.front())))
        return table.numbers(column.name, warnings);
    std::vector<double> values = column.numbers;
    for (const std::uint32_t row : column.word_rows) {
        const std::optional<double> angle = read_angle(column.text(row));
        if (!angle)
            throw CellError(say("{}: \"{}\" is neither a number nor an angle. Correct it.",
                                table.locate(row, column.name), truncated(column.text(row), 60)),
                            row, std::string(column.text(row)));
        values[row] = *angle;
    }
    return values;
}

/// The column that is named for the same axis, with one of these endings.
const Column* axis_companion(const Table& table, Axis axis, std::string_view endings) {
    for (const Column& column : table.columns) {
        const std::string letters = simplified(column.name);
        for (const std::string& ending : split(endings, ' ')) {
            if (letters.ends_with(ending) && axis_of(letters.substr(0, letters.size() - ending.size())) == axis)
                return &column;
        }
    }
    return nullptr;
}

/// Letters of this axis's hemispheres and nothing else, in a column that is named for them.
const Column* hemispheres(const Table& table, const Column& degrees, Axis axis) {
    const char* letters = axis == Axis::latitude ? "n s north south" : "e w east west";
    const Column* found = axis_companion(table, axis, "dir direction hem hemi hemisphere ref ns ew");
    if (found == nullptr) found = table.find(axis == Axis::latitude ? "NS" : "EW");
    if (found == nullptr || found == &degrees || found->word_rows.empty()) return nullptr;
    return std::ranges::all_of(found->word_rows,
                               [&](std::uint32_t row) { return among(lower(found->text(row)), letters); })
               ? found
               : nullptr;
}

}  // namespace

std::vector<double> read_coordinates(const Table& table, const std::string& name, Notices& warnings) {
    const Column& column = table.column(name);
    std::vector<double> values = read_column(table, column, warnings);
    if (names_negative_side(column.name) && std::ranges::none_of(values, [](double value) { return value < 0; })) {
        for (double& value : values) value = -value;
        notify(warnings, Warning::angle_in_parts,
               "The name of \"{}\" gives its hemisphere, so its angles count as negative.", column.name);
    }
    const Axis axis = axis_of(column.name);
    if (axis != Axis::longitude && axis != Axis::latitude) return values;
    std::vector<std::string> used;
    const bool whole = std::ranges::none_of(values, [](double value) { return value > std::floor(value); });
    // lat_min is the least latitude, not the minutes, if there is a lat_max.
    const bool parted = whole && axis_companion(table, axis, "max") == nullptr;
    for (const auto& [endings, share] : {std::pair{"min minutes", 1 / 60.0}, {"sec seconds", 1 / 3600.0}}) {
        const Column* part = parted ? axis_companion(table, axis, endings) : nullptr;
        if (part == nullptr) break;
        const std::vector<double>& more = table.numbers(part->name, warnings);
        for (std::size_t row = 0; row < values.size(); ++row)
            values[row] += std::copysign(more[row] * share, values[row]);
        used.push_back(part->name);
    }
    if (const Column* letters = hemispheres(table, column, axis)) {
        for (const std::uint32_t row : letters->word_rows)
            values[row] =
                std::copysign(values[row], among(lower(letters->text(row)), "s w south west") ? -1.0 : values[row]);
        used.push_back(letters->name);
    }
    if (!used.empty())
        notify(warnings, Warning::angle_in_parts, "The angles in \"{}\" are completed from {}.", column.name,
               listing(used));
    return values;
}

}  // namespace bsps
