#include <algorithm>
#include <utility>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/packed.h"
#include "core/io/sheets/workbook.h"

namespace bsps {
namespace {

class OdsSheet {
public:
    explicit OdsSheet(Table& table) : sheet_(table), wanted_(table.options.layer) {}

    void read(const std::string& source, const std::string& shown, const Job& job) {
        XmlStream stream(source, shown,
                         {[&](const XmlElement& element) { start(element); }, [&](std::string_view name) { end(name); },
                          [&](std::string_view text) { gather(text); }});
        sheet_.collect(stream, job);
    }

private:
    void start(const XmlElement& element) {
        if (element.name == "table") inside_ = element["name"] == wanted_;
        if (!inside_) return;
        if (element.name == "table-row") {
            row_repeats_ = std::max<std::size_t>(element.count("number-rows-repeated", 1), 1);
            column_ = 0;
        } else if (element.name.ends_with("table-cell")) {
            start_cell(element);
        } else if (element.name == "annotation") {
            in_note_ = true;
        } else if (element.name == "p") {
            in_text_ = had_text_ = true;
            if (!text_.empty()) gather("\n");
        } else if (among(element.name, "s tab line-break")) {
            gather(" ");
        }
    }

    void start_cell(const XmlElement& element) {
        cell_repeats_ = element.count("number-columns-repeated", 1);
        if (const std::size_t span = element.count("number-rows-spanned", 1); span > 1)
            sheet_.merge(row_, column_, row_ + span - 1);
        const std::string_view kind = element["value-type"];
        type_ = among(kind, "float percentage currency") ? CellType::number : CellType::text;
        text_ = type_ == CellType::number ? element["value"] : element["date-value"];
        if (kind == "boolean") text_ = element["boolean-value"] == "true" ? "1" : "0";
        if (kind.empty() && !element["formula"].empty()) formula_ = element["formula"];
        settled_ = !text_.empty();
    }

    void gather(std::string_view text) {
        if (in_text_ && !in_note_ && !settled_) sheet_.extend(text_, text);
    }

    void end(std::string_view name) {
        if (!inside_) return;
        if (name == "table") inside_ = false;
        if (name == "annotation") in_note_ = false;
        if (name == "p") in_text_ = false;
        if (name == "table-row") {
            sheet_.end_row(row_, row_repeats_);
            row_ += row_repeats_;
        }
        if (!name.ends_with("table-cell")) return;
        // A computed formula whose result is empty text has no type either, but it has a paragraph.
        if (text_.empty() && !formula_.empty() && !had_text_) {
            text_ = formula_;
            type_ = CellType::formula;
        }
        for (std::size_t i = 0; !trim(text_).empty() && i < cell_repeats_; ++i) sheet_.set(column_ + i, text_, type_);
        column_ += cell_repeats_;
        formula_.clear();
        had_text_ = false;
    }

    SheetBuilder sheet_;
    std::string wanted_;
    std::size_t row_ = 1;
    std::size_t column_ = 0;
    std::size_t row_repeats_ = 1;
    std::size_t cell_repeats_ = 1;
    std::string text_;
    std::string formula_;
    CellType type_ = CellType::text;
    bool inside_ = false;
    bool in_text_ = false;
    bool had_text_ = false;
    bool in_note_ = false;
    bool settled_ = false;  ///< The cell's value is known, and its text only shows that.
};

}  // namespace

void read_ods(const std::string& path, Table& table, const Job& job) {
    zip_members(path, table.file_name());
    const std::string source = source_in_zip(path, "content.xml");
    std::vector<std::string> names;
    std::string name;
    std::size_t rows = 0;
    XmlStream survey(source, table.file_name(), {[&](const XmlElement& element) {
                         if (element.name == "table") name = element["name"];
                         if (element.name == "table-row") check_table_size(table, ++rows, 1);
                         const bool filled = element.name == "p" || !element["value-type"].empty();
                         if (filled && !name.empty() && names.size() < limits::columns)
                             names.push_back(std::exchange(name, {}));
                     }});
    while (survey.advance()) job.check();
    choose_sheet(std::move(names), table);
    OdsSheet(table).read(source, table.file_name(), job);
}

}  // namespace bsps
