#include "core/io/sheets/xlsx_writer.h"

#include <xlsxwriter.h>

#include "core/base/plain_locale.h"
#include "core/base/text.h"

namespace bsps {

void write_xlsx(const StagedFile& file, const OutputTable& table, const Job& job) {
    if (table.rows >= LXW_ROW_MAX || table.columns.size() > LXW_COL_MAX)
        refuse("A workbook cannot hold so many rows or columns. Write CSV or a GeoPackage.");
    const PlainLocale locale;
    std::string folder = std::filesystem::path(file.path()).parent_path().string();
    lxw_workbook_options options{.constant_memory = LXW_TRUE, .tmpdir = folder.data()};
    std::unique_ptr<lxw_workbook, lxw_error (*)(lxw_workbook*)> book(workbook_new_opt(file.path().c_str(), &options),
                                                                     workbook_close);
    lxw_worksheet* sheet = book ? workbook_add_worksheet(book.get(), "results") : nullptr;
    if (sheet == nullptr) refuse("{}: the disk is full.", file.failure());
    // A fixed date, so that the same results make the same file.
    lxw_doc_properties properties{.created = 946'684'800};
    workbook_set_properties(book.get(), &properties);
    lxw_format* bold = workbook_add_format(book.get());
    format_set_bold(bold);
    std::vector<std::string> names;
    for (const OutputColumn& column : table.columns) {
        const std::size_t at = names.size();
        names.push_back(distinct_name(column.name, names));
        worksheet_set_column(sheet, at, at, std::clamp<double>(names.back().size() + 4, column.text ? 22 : 12, 50),
                             nullptr);
        worksheet_write_string(sheet, 0, at, names.back().c_str(), bold);
    }
    worksheet_freeze_panes(sheet, 1, 0);
    worksheet_autofilter(sheet, 0, 0, table.rows, names.size() - 1);
    for (std::size_t row = 0; row < table.rows; ++row) {
        if (row % 1024 == 0) job.report("Writing the table", static_cast<double>(row) / table.rows);
        for (std::size_t c = 0; c < names.size(); ++c) {
            const OutputColumn& column = table.columns[c];
            if (column.text) {
                worksheet_write_string(sheet, row + 1, c, std::string(truncated(column.text(row), 32'767)).c_str(),
                                       nullptr);
            } else if (const double value = column.number(row); std::isfinite(value)) {
                worksheet_write_number(sheet, row + 1, c, value, nullptr);
            }
        }
    }
    if (workbook_close(book.release()) != LXW_NO_ERROR) refuse("{}: the disk is full.", file.failure());
}

}  // namespace bsps
