//! The list of functions.
//!
//! A row is an effect and some signatures, each `name,name(parameters)result`, with `.` first if it
//! has a receiver, and `:types` last to repeat it with `T` as each of those types. Types are as in
//! a class file, but `$` is `String`, `@` `Object`, `%` `CharSequence`, `!` `Throwable`, `#` the
//! class itself, `&` `StringBuffer` and `*` `Object...`.

use std::sync::LazyLock;

use super::Effect::{self, *};
use super::Function;
use super::hierarchy::THROWABLES;

type Rows = &'static [(Effect, &'static str)];

const CLASSES: &[(&str, &[Rows])] = &[
    ("java.io.PrintStream", &[PRINT_STREAM]),
    ("java.lang.Boolean", &[BOX, BOOLEAN]),
    ("java.lang.Byte", &[BOX, NUMBER, BYTE]),
    ("java.lang.CharSequence", &[CHAR_SEQUENCE]),
    ("java.lang.Character", &[BOX, CHARACTER]),
    ("java.lang.Double", &[BOX, NUMBER, DOUBLE]),
    ("java.lang.Enum", &[ENUM]),
    ("java.lang.Float", &[BOX, NUMBER, FLOAT]),
    ("java.lang.Integer", &[BOX, NUMBER, INTEGER]),
    ("java.lang.Long", &[BOX, NUMBER, LONG]),
    ("java.lang.Math", &[MATH]),
    ("java.lang.Short", &[BOX, NUMBER, SHORT]),
    ("java.lang.String", &[CHAR_SEQUENCE, STRING]),
    ("java.lang.StringBuffer", &[BUILDER]),
    ("java.lang.StringBuilder", &[BUILDER]),
    ("java.lang.System", &[SYSTEM]),
    ("java.lang.Throwable", &[THROWABLE]),
    ("java.util.Arrays", &[ARRAYS]),
    ("java.util.Objects", &[OBJECTS]),
];

const MATH: Rows = &[
    (Total, "abs(T)T:IJFD min,max(TT)T:IJFD signum(T)T:FD copySign(TT)T:FD round(F)I round(D)J"),
    (Total, "sqrt,floor,ceil,rint,toRadians,toDegrees(D)D pow,atan2,hypot(DD)D"),
    (Total, "sin,cos,tan,asin,acos,atan,sinh,cosh,tanh,exp,log,log10,cbrt(D)D"),
    (MayThrow, "floorDiv,floorMod,addExact,subtractExact,multiplyExact(TT)T:IJ"),
    (MayThrow, "floorDiv,multiplyExact(JI)J floorMod(JI)I toIntExact(J)I"),
    (MayThrow, "negateExact,incrementExact,decrementExact,absExact(T)T:IJ"),
];

const CHAR_SEQUENCE: Rows =
    &[(Total, ".length()I .isEmpty()Z .toString()$"), (MayThrow, ".charAt(I)C")];

const STRING: Rows = &[
    (Total, "valueOf(T)$:ZCIJFD@ .equals(@)Z .equalsIgnoreCase($)Z .hashCode()I .isBlank()Z"),
    (Total, ".trim,strip,toLowerCase,toUpperCase()$ .replace(CC)$"),
    (Total, ".indexOf,lastIndexOf(I)I .indexOf,lastIndexOf(II)I"),
    (MayThrow, ".indexOf,lastIndexOf($)I .indexOf,lastIndexOf($I)I .contains(%)Z"),
    (MayThrow, ".startsWith,endsWith,matches($)Z .startsWith($I)Z"),
    (MayThrow, ".compareTo,compareToIgnoreCase($)I .concat($)$ .repeat,substring(I)$"),
    (MayThrow, ".codePointAt(I)I"),
    (MayThrow, ".substring(II)$ .replace(%%)$ .replaceAll($$)$ format($*)$"),
    (Heap, ".toCharArray()[C .split($)[$ .split($I)[$ valueOf([C)$ valueOf([CII)$"),
    (Heap, "<init>()V <init>($)V <init>([C)V <init>([CII)V"),
];

const BUILDER: Rows = &[
    (NewBuilder, "<init>()V <init>(T)V:I$%"),
    (ReadsBuilder, ".length()I .isEmpty()Z .toString()$ .charAt(I)C .indexOf,lastIndexOf($)I"),
    (ReadsBuilder, ".substring(I)$ .substring(II)$"),
    (WritesBuilder { may_throw: false }, ".append(T)#:ZCIJFD$@%& .reverse()#"),
    (WritesBuilder { may_throw: true }, ".append([C)# .append(%II)# .append([CII)#"),
    (WritesBuilder { may_throw: true }, ".insert(IT)#:ZCIJFD$@% .insert(I[C)# .replace(II$)#"),
    (WritesBuilder { may_throw: true }, ".delete(II)# .deleteCharAt(I)#"),
    (WritesBuilder { may_throw: true }, ".setCharAt(IC)V .setLength(I)V"),
];

const BOX: Rows = &[(Total, ".equals(@)Z .hashCode()I .toString()$"), (MayThrow, ".compareTo(#)I")];

const NUMBER: Rows = &[
    (Total, ".byteValue()B .shortValue()S .intValue()I .longValue()J"),
    (Total, ".floatValue()F .doubleValue()D"),
];

const BOOLEAN: Rows = &[
    (Total, ".booleanValue()Z valueOf(T)#:Z$ parseBoolean($)Z"),
    (Total, "toString(Z)$ hashCode(Z)I compare(ZZ)I"),
];

const BYTE: Rows = &[
    (Total, "valueOf(B)# toString(B)$ compare(BB)I toUnsignedInt(B)I"),
    (MayThrow, "parseByte($)B"),
];

const SHORT: Rows = &[
    (Total, "valueOf(S)# toString(S)$ compare(SS)I toUnsignedInt(S)I"),
    (MayThrow, "parseShort($)S"),
];

const INTEGER: Rows = &[
    (Total, "valueOf(I)# toString,toHexString,toOctalString,toBinaryString(I)$ toString(II)$"),
    (Total, "compare,compareUnsigned,min,max,sum,rotateLeft,rotateRight(II)I toUnsignedLong(I)J"),
    (Total, "hashCode,signum,bitCount,numberOfLeadingZeros,numberOfTrailingZeros(I)I"),
    (Total, "highestOneBit,lowestOneBit,reverse,reverseBytes(I)I"),
    (MayThrow, "parseInt($)I parseInt($I)I valueOf($)# valueOf($I)#"),
    (Heap, "<init>(I)V"),
];

const LONG: Rows = &[
    (Total, "valueOf(J)# toString,toHexString,toOctalString,toBinaryString(J)$ toString(JI)$"),
    (Total, "compare,compareUnsigned(JJ)I min,max,sum(JJ)J rotateLeft,rotateRight(JI)J"),
    (Total, "hashCode,signum,bitCount,numberOfLeadingZeros,numberOfTrailingZeros(J)I"),
    (Total, "highestOneBit,lowestOneBit,reverse,reverseBytes(J)J"),
    (MayThrow, "parseLong($)J parseLong($I)J valueOf($)# valueOf($I)#"),
    (Heap, "<init>(J)V"),
];

const FLOAT: Rows = &[
    (Total, "valueOf(F)# toString(F)$ compare(FF)I hashCode,floatToIntBits(F)I intBitsToFloat(I)F"),
    (Total, "isNaN,isInfinite,isFinite(F)Z .isNaN,isInfinite()Z min,max,sum(FF)F"),
    (MayThrow, "parseFloat($)F valueOf($)#"),
];

const DOUBLE: Rows = &[
    (Total, "valueOf(D)# toString(D)$ compare(DD)I hashCode(D)I"),
    (Total, "doubleToLongBits(D)J longBitsToDouble(J)D"),
    (Total, "isNaN,isInfinite,isFinite(D)Z .isNaN,isInfinite()Z min,max,sum(DD)D"),
    (MayThrow, "parseDouble($)D valueOf($)#"),
    (Heap, "<init>(D)V"),
];

const CHARACTER: Rows = &[
    (Total, ".charValue()C valueOf(C)# toString(C)$ hashCode(C)I compare(CC)I forDigit(II)C"),
    (Total, "isDigit,isLetter,isLetterOrDigit,isWhitespace,isUpperCase,isLowerCase(T)Z:CI"),
    (Total, "isAlphabetic(I)Z isSpaceChar,isISOControl(T)Z:CI toUpperCase,toLowerCase(T)T:CI"),
    (Total, "getNumericValue(T)I:CI digit(TI)I:CI"),
    (Total, "isSurrogate,isHighSurrogate,isLowSurrogate(C)Z charCount(I)I toTitleCase(T)T:CI"),
];

const ARRAYS: Rows = &[
    (Heap, "toString([T)$:ZBSCIJFD@ hashCode([T)I:ZBSCIJFD@ equals([T[T)Z:ZBSCIJFD@"),
    (Heap, "fill([TT)V:ZBSCIJFD@ fill([TIIT)V:ZBSCIJFD@ deepToString([@)$"),
    (Heap, "copyOf([TI)[T:ZBSCIJFD@ copyOfRange([TII)[T:ZBSCIJFD@"),
    (Heap, "sort([T)V:BSCIJFD@ sort([TII)V:BSCIJFD@ binarySearch([TT)I:BSCIJFD@"),
];

const OBJECTS: Rows = &[
    (Total, "equals(@@)Z hashCode(@)I hash(*)I isNull,nonNull(@)Z toString(@)$"),
    (MayThrow, "requireNonNull(@)@ requireNonNull(@$)@ checkIndex(II)I"),
];

const SYSTEM: Rows = &[(Heap, "arraycopy(@I@II)V"), (Exits, "exit(I)V")];

const PRINT_STREAM: Rows = &[
    (Prints { may_throw: false }, "println,flush()V print,println(T)V:ZCIJFD$@"),
    (Prints { may_throw: true }, "print,println([C)V printf,format($*)V"),
];

const THROWABLE: Rows = &[(Heap, ".getMessage,toString()$ .getCause()!")];

const ENUM: Rows = &[(Heap, ".name,toString()$ .equals(@)Z")];

/// Sorted by class and name.
pub fn all() -> &'static [Function] {
    static TABLE: LazyLock<Vec<Function>> = LazyLock::new(build);
    &TABLE
}

pub fn named(class: &str, name: &str) -> &'static [Function] {
    let table = all();
    let rest = &table[table.partition_point(|f| (f.class, f.name) < (class, name))..];
    &rest[..rest.partition_point(|f| (f.class, f.name) == (class, name))]
}

fn build() -> Vec<Function> {
    let mut table = Vec::new();
    for &(class, groups) in CLASSES {
        for &(effect, row) in groups.iter().copied().flatten() {
            row.split(' ').for_each(|signature| expand(class, effect, signature, &mut table));
        }
    }
    for &(class, _, constructors) in THROWABLES {
        table.extend(constructors.iter().map(|parameters| Function {
            class,
            name: "<init>",
            has_receiver: true,
            descriptor: descriptor(class, &format!("({parameters})V"), 'T'),
            is_variadic: false,
            // With a cause alone, or any object, the message comes from its `toString`.
            effect: if matches!(*parameters, "!" | "@") { Heap } else { InitThrowable },
        }));
    }
    table.sort_by_key(|function| (function.class, function.name));
    table
}

fn expand(class: &'static str, effect: Effect, signature: &'static str, table: &mut Vec<Function>) {
    let (signature, types) = signature.split_once(':').unwrap_or((signature, "T"));
    let (names, shape) = signature.split_at(signature.find('(').unwrap_or_default());
    for ty in types.chars() {
        let descriptor = descriptor(class, shape, ty);
        table.extend(names.trim_start_matches('.').split(',').map(|name| Function {
            class,
            name,
            has_receiver: names.starts_with('.'),
            descriptor,
            is_variadic: shape.contains('*'),
            effect,
        }));
    }
}

fn descriptor(class: &str, shape: &str, ty: char) -> &'static str {
    let mut text = String::new();
    for letter in shape.chars().map(|letter| if letter == 'T' { ty } else { letter }) {
        match letter {
            '$' => text += "Ljava/lang/String;",
            '@' => text += "Ljava/lang/Object;",
            '*' => text += "[Ljava/lang/Object;",
            '%' => text += "Ljava/lang/CharSequence;",
            '!' => text += "Ljava/lang/Throwable;",
            '&' => text += "Ljava/lang/StringBuffer;",
            '#' => text += &format!("L{};", class.replace('.', "/")),
            _ => text.push(letter),
        }
    }
    text.leak()
}
