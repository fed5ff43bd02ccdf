// A libFuzzer target: any bytes must give a table or an InputError. scripts/fuzz builds and runs it.
#include <cstdint>

#include "core/io/angle_text.h"
#include "core/io/delimited.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    bsps::Table table;
    try {
        bsps::read_delimited({reinterpret_cast<const char*>(bytes), size}, table);
    } catch (const bsps::InputError&) {
        return 0;
    }
    bsps::interpret(table);
    for (const bsps::Column& column : table.columns) {
        if (column.numbers.size() != table.rows()) __builtin_trap();
        for (const std::uint32_t row : column.word_rows) bsps::read_angle(column.text(row));
    }
    return 0;
}
