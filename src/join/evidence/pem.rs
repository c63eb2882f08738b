//! A key or a certificate. Its body can only be redacted in one record with its first line.
//!
//! ```text
//! -----BEGIN CERTIFICATE-----
//! MIIBszCCAVmgAwIBAgIUDXN0aXRjaA==
//! -----END CERTIFICATE-----
//! ```

use crate::text::{self, starts_with_any};

#[derive(Default)]
pub struct Block {
    is_open: bool,
}

impl Block {
    pub fn note(&mut self, line: &str) {
        if line.ends_with("-----") {
            self.is_open = text::tail(line, 64).contains("-----BEGIN ") && !text::tail(line, 48).contains("-----END ");
        } else {
            self.is_open = self.goes_on(line.trim_ascii());
        }
    }

    pub fn goes_on(&self, line: &str) -> bool {
        let is_base64 = || line.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
        self.is_open
            && (is_base64()
                || starts_with_any(line, &["-----END ", "Proc-Type: ", "DEK-Info: ", "Version: ", "Comment: "]))
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }
}
