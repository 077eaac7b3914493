//! The fonts that plotters measures and draws with. A family name from here is ready for use.

use std::sync::LazyLock;

use plotters::style::{FontStyle, register_font};

const CHINESE_FONTS: [&str; 8] = [
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/google-noto-sans-cjk-fonts/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
    "/System/Library/Fonts/Hiragino Sans GB.ttc",
    "/System/Library/Fonts/PingFang.ttc",
    "C:\\Windows\\Fonts\\msyh.ttc",
    "C:\\Windows\\Fonts\\simhei.ttf",
];

pub(super) fn built_in() -> &'static str {
    // A failure shows as an error when text is first drawn.
    static READY: LazyLock<bool> =
        LazyLock::new(|| register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular()).is_ok());
    LazyLock::force(&READY);
    "sans-serif"
}

/// The bytes of the system's Chinese font.
pub(super) fn chinese_file() -> Option<&'static [u8]> {
    static FOUND: LazyLock<Option<&[u8]>> = LazyLock::new(|| {
        let mut found = CHINESE_FONTS.iter().filter_map(|path| std::fs::read(path).ok()).map(|bytes| &*bytes.leak());
        found.find(|bytes| register_font("chinese", FontStyle::Normal, bytes).is_ok())
    });
    *FOUND
}

pub(super) fn chinese() -> Option<&'static str> {
    chinese_file().map(|_| "chinese")
}
