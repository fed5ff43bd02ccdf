#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <utility>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/packed.h"
#include "core/io/sheets/workbook.h"

namespace bsps {
namespace {

/// Of a reference such as B7: the row from 1, and the column from 0.
std::pair<std::size_t, std::size_t> place_of(std::string_view reference) {
    std::size_t column = 0;
    std::size_t at = 0;
    for (; at < std::min<std::size_t>(reference.size(), 4) && reference[at] >= 'A' && reference[at] <= 'Z'; ++at)
        column = column * 26 + (reference[at] - 'A' + 1);
    std::uint32_t row = 0;
    std::from_chars(reference.begin() + at, reference.end(), row);
    return {row, std::max<std::size_t>(column, 1) - 1};
}

/// Whether a number format shows a year or a day, outside its quoted text and brackets.
bool shows_date(std::string_view code) {
    char closing = 0;
    for (std::size_t i = 0; i < code.size(); ++i) {
        const char c = code[i];
        if (closing != 0) {
            if (c == closing) closing = 0;
        } else if (c == '"' || c == '[') {
            closing = c == '"' ? '"' : ']';
        } else if (c == '\\' || c == '_' || c == '*') {
            ++i;
        } else if (c == 'y' || c == 'Y' || c == 'd' || c == 'D') {
            return true;
        }
    }
    return false;
}

/// The formats that every workbook has without defining them. Those from 27 are East Asian.
bool is_built_in_date(std::size_t id) {
    return (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58);
}

/// A character that XML cannot hold is written _xHHHH_, and so is an underscore that would be taken for the start of
/// one (ECMA-376, part 1, 22.9.2.19). Only those of ASCII ever need it.
std::string unescaped(std::string text) {
    constexpr std::size_t length = 7;
    std::string plain;
    std::size_t copied = 0;
    for (std::size_t at = text.find("_x00"); at < text.size() && at + length <= text.size();
         at = text.find("_x00", at + 1)) {
        unsigned code = 0;
        const char* digits = &text[at + 2];
        if (at < copied || std::from_chars(digits, digits + 4, code, 16).ptr != digits + 4 || digits[4] != '_' ||
            code > 127)
            continue;
        plain.append(text, copied, at - copied).push_back(static_cast<char>(code));
        copied = at + length;
    }
    if (copied == 0) return text;
    return plain.append(text, copied);
}

class Xlsx {
public:
    Xlsx(std::string path, Table& table, Job job)
        : path_(std::move(path)),
          table_(table),
          job_(std::move(job)),
          members_(zip_members(path_, table.file_name())),
          sheet_(table) {}

    void read() {
        const std::string part = choose_part();
        survey(part);
        read_styles();
        read_strings();
        XmlStream stream(source_in_zip(path_, part), table_.file_name(),
                         {[&](const XmlElement& element) { start(element); }, [&](std::string_view name) { end(name); },
                          [&](std::string_view text) { gather(text); }});
        sheet_.collect(stream, job_);
    }

private:
    struct Cell {
        std::string type;
        std::size_t style = 0;
        std::string value;
        std::optional<std::string> formula;
    };

    /// A part that is not there has no elements.
    void parse(const std::string& part, XmlHandler handler, const bool& enough = false) const {
        const auto member = std::ranges::find(members_, lower(part), lower);
        if (member == members_.end()) return;
        XmlStream stream(source_in_zip(path_, *member), table_.file_name(), std::move(handler));
        while (!enough && stream.advance()) job_.check();
    }

    std::string choose_part() {
        std::map<std::string, std::string, std::less<>> targets;
        parse("xl/_rels/workbook.xml.rels", {[&](const XmlElement& element) {
                  const std::string part =
                      (std::filesystem::path("/xl") / element["Target"]).lexically_normal().generic_string();
                  if (targets.size() < limits::columns) targets[std::string(element["Id"])] = part.substr(1);
              }});
        std::vector<std::string> names;
        std::vector<std::string> parts;
        parse("xl/workbook.xml", {[&](const XmlElement& element) {
                  if (element.name == "workbookPr") from_1904_ = among(element["date1904"], "1 true");
                  if (element.name == "calcPr") stale_ = among(element["fullCalcOnLoad"], "1 true");
                  const auto target = targets.find(element["id"]);
                  if (element.name != "sheet" || target == targets.end()) return;
                  bool filled = false;
                  parse(target->second,
                        {[&](const XmlElement& inner) { filled = filled || among(inner.name, "v is f"); }}, filled);
                  if (filled) names.emplace_back(element["name"]);
                  if (filled) parts.push_back(target->second);
                  targets.erase(target);
              }});
        return parts[choose_sheet(std::move(names), table_)];
    }

    /// Merged cells are listed after the rows. The limits are tested on the way there, before memory is taken.
    void survey(const std::string& part) {
        std::size_t rows = 0;
        std::size_t merges = 0;
        parse(part, {[&](const XmlElement& element) {
                  if (element.name == "row") check_table_size(table_, ++rows, 1);
                  if (element.name != "mergeCell") return;
                  const std::string_view range = element["ref"];
                  const auto [row, column] = place_of(range);
                  check_table_size(table_, ++merges, 1);
                  sheet_.merge(row, column, place_of(range.substr(range.find(':') + 1)).first);
              }});
    }

    void read_styles() {
        std::map<std::size_t, bool> defined;
        bool of_cells = false;
        parse("xl/styles.xml",
              {[&](const XmlElement& element) {
                   const std::size_t id = element.count("numFmtId", 0);
                   if (element.name == "cellXfs") of_cells = true;
                   if (element.name == "numFmt" && defined.size() < limits::columns)
                       defined.emplace(id, shows_date(element["formatCode"]));
                   if (element.name == "xf" && of_cells)
                       date_styles_.push_back(defined.contains(id) ? defined[id] : is_built_in_date(id));
               },
               [&](std::string_view name) { of_cells = of_cells && name != "cellXfs"; }});
    }

    void read_strings() {
        parse("xl/sharedStrings.xml", {[&](const XmlElement& element) { start(element); },
                                       [&](std::string_view name) {
                                           end(name);
                                           if (name != "si") return;
                                           sheet_.count_bytes(cell_.value.size() + sizeof(std::uint32_t));
                                           strings_.add(unescaped(std::exchange(cell_.value, {})));
                                       },
                                       [&](std::string_view text) { gather(text); }});
    }

    void start(const XmlElement& element) {
        if (element.name == "row") {
            row_ = element.count("r", row_ + 1);
            column_ = 0;
        } else if (element.name == "c") {
            if (!element["r"].empty()) column_ = place_of(element["r"]).second;
            cell_ = {std::string(element["t"]), element.count("s", 0)};
        } else if (element.name == "f") {
            gathering_ = &cell_.formula.emplace("=");
        } else if (element.name == "v" || (element.name == "t" && !phonetic_)) {
            gathering_ = &cell_.value;
        }
        phonetic_ = phonetic_ || element.name == "rPh";
    }

    void gather(std::string_view text) {
        if (gathering_ != nullptr) sheet_.extend(*gathering_, text);
    }

    void end(std::string_view name) {
        gathering_ = nullptr;
        if (name == "rPh") phonetic_ = false;
        if (name == "row") sheet_.end_row(row_);
        if (name == "c") put(column_++);
    }

    void put(std::size_t column) {
        const std::string& text = cell_.value;
        const bool numeric = cell_.type.empty() || cell_.type == "n";
        double number = 0;
        const bool parsed = std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc();
        // Some scripts leave the value out. Others write 0, and ask the spreadsheet to compute everything.
        if (cell_.formula && numeric && (text.empty() || (stale_ && text == "0"))) {
            sheet_.set(column, *cell_.formula, CellType::formula);
        } else if (cell_.type == "s" && parsed) {
            if (!(number >= 0 && number < strings_.ends.size()))
                refuse("{} is damaged: a cell's text is lost.", table_.file_name());
            sheet_.set(column, strings_.text(static_cast<std::size_t>(number)));
        } else if (!numeric || !parsed) {
            sheet_.set(column, unescaped(text));
        } else if (const std::string date = date_of(number); !date.empty()) {
            sheet_.set(column, date);
        } else {
            sheet_.set(column, std::ranges::all_of(text, is_digit) ? text : exact_text(number), CellType::number);
        }
    }

    /// Excel counts 29 February 1900, which never was.
    std::string date_of(double serial) const {
        if (cell_.style >= date_styles_.size() || !date_styles_[cell_.style]) return {};
        return iso_date(serial - (from_1904_ ? 24107 : (serial < 61 ? 25568 : 25569)));
    }

    std::string path_;
    Table& table_;
    Job job_;
    std::vector<std::string> members_;
    SheetBuilder sheet_;
    bool from_1904_ = false;
    bool stale_ = false;
    std::vector<bool> date_styles_;
    Column strings_;

    std::size_t row_ = 0;
    std::size_t column_ = 0;
    Cell cell_;
    std::string* gathering_ = nullptr;
    bool phonetic_ = false;  ///< Within the reading aids of Japanese text.
};

}  // namespace

void read_xlsx(const std::string& path, Table& table, const Job& job) {
    Xlsx(path, table, job).read();
}

}  // namespace bsps
