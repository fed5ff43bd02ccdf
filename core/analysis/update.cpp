#include "core/analysis/update.h"

#include <filesystem>

#include "core/analysis/open.h"
#include "core/analysis/row_matching.h"
#include "core/base/text.h"
#include "core/intake/background.h"
#include "core/intake/locate.h"
#include "core/io/reader.h"

namespace bsps {
namespace {

/// A file that lacks more of the earlier rows than this, or the last of them, is taken to be cut short.
constexpr double most_removed_share = 0.1;

[[noreturn]] void suspect(const std::string& fault) {
    throw SuspectUpdate(
        say("{} The project is unchanged. If that is meant, accept the loss (--accept-losses).", fault));
}

void check_columns(const Table& earlier, const Table& later) {
    std::vector<std::string> lost = earlier.names();
    std::erase_if(lost, [&](const std::string& name) { return later.find(name) != nullptr; });
    if (!lost.empty()) suspect(say("{} has lost these columns: {}.", later.file_name(), listing(lost)));
}

void check_crs(const Table& earlier, const Table& later) {
    if (earlier.crs == later.crs || earlier.crs.empty() || later.crs.empty()) return;
    const Crs before = Crs::parse(earlier.crs);
    const Crs now = Crs::parse(later.crs);
    if (before.text() != now.text())
        refuse("{} has changed its CRS, from {} to {}. The project is unchanged.", later.file_name(), before.name,
               now.name);
}

[[noreturn]] void refuse_as_moved(const Table& later) {
    refuse("The rows of {} do not lie where they did, so it seems to have changed its CRS. The project is unchanged.",
           later.file_name());
}

/// Coordinates that would do on a plane, but cannot be in the earlier system, are in another.
Dataset locate_later_rows(const Table& later, Recipe& recipe) {
    Recipe on_plane = recipe;
    on_plane.crs = "none";
    try {
        return locate_rows(later, recipe);
    } catch (const InputError&) {
        locate_rows(later, on_plane);
        refuse_as_moved(later);
    }
}

/// Whether the last row is the earlier last one, with a cell that ends early.
bool ends_within_a_row(const PlacedTable& earlier, const PlacedTable& later) {
    if (!later.table.delimited || later.own_rows() != earlier.own_rows()) return false;
    const std::size_t row = later.own_rows() - 1;
    const Column& last = earlier.table.columns.back();
    const Column* now = later.table.find(last.name);
    return now != nullptr && now->text(row) != last.text(row) && last.text(row).starts_with(now->text(row)) &&
           now->numbers[row] != last.numbers[row];
}

void check_rows(const PlacedTable& earlier, const PlacedTable& later, bool accept_losses) {
    const RowMatch match = RowMatch::of(earlier, later);
    const std::string name = later.table.file_name();
    if (2 * match.moved > match.shared || (!match.by_id && match.shared == 0 && !accept_losses))
        refuse_as_moved(later.table);
    if (accept_losses) return;
    const bool lacks_last = !match.removed.empty() && match.removed.back() + 1 == earlier.own_rows();
    if (lacks_last || match.removed.size() > most_removed_share * earlier.own_rows())
        suspect(say("{} seems to be cut short: it lacks {} of the earlier {}.", name,
                    readable(match.removed.size(), 12), counted(earlier.own_rows(), "{} row", "{} rows")));
    if (ends_within_a_row(earlier, later)) suspect(say("{} seems to be cut short within its last row.", name));
}

}  // namespace

void forget_attached_values(Settings& settings) {
    for (Attachment& raster : settings.covariates) raster.values.reset();
    for (CandidateSpec& spec : settings.candidates) {
        if (spec.attachment) spec.attachment->values.reset();
    }
}

void reread_sources(Project& project, const std::string& path, bool accept_losses, const Job& job) {
    const Table& earlier = *project.table;
    Settings settings = project.settings;
    // What a file that is gone gave for the earlier rows says nothing of the new ones.
    forget_attached_values(settings);
    std::shared_ptr<const Table> later = open_table(path.empty() ? earlier.path : path, project.reading, job);
    check_crs(earlier, *later);
    if (settings.background > 0) later = std::make_shared<Table>(with_background(*later, settings, job));
    if (!accept_losses) check_columns(earlier, *later);
    Recipe earlier_recipe = Recipe::of(settings);
    const Dataset earlier_data = locate_rows(earlier, earlier_recipe);
    Recipe later_recipe = earlier_recipe;
    const Dataset later_data = locate_later_rows(*later, later_recipe);
    check_rows({earlier, earlier_recipe, earlier_data}, {*later, later_recipe, later_data}, accept_losses);
    project.table = std::move(later);
    project.settings = std::move(settings);
}

bool has_source_changed(const Project& project, const Job& job) {
    const Table& earlier = *project.table;
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(earlier.path, ignored)) return false;
    try {
        const Table later = read_table(earlier.path, project.reading, job);
        if (later.rows() != earlier.rows() - earlier.drawn_rows || later.crs != earlier.crs) return true;
        // Background points lengthen every column, and may have brought one with them.
        if (earlier.drawn_rows > 0) return false;
        const auto is_as_before = [&](const Column& column) {
            const Column* before = earlier.find(column.name);
            return before != nullptr && before->characters == column.characters && before->ends == column.ends;
        };
        return later.columns.size() < earlier.columns.size() || !std::ranges::all_of(later.columns, is_as_before);
    } catch (const InputError&) {
        job.check();
        return true;
    }
}

}  // namespace bsps
