//! Tokens whose issuer gives them a prefix, so that they can be found: `ghp_…`, `xoxb-…`, `hvs.…`.

use super::super::{harmless, look};
use super::{BASE64_URL, starts_word};
use crate::text::{self, Cursor, Span};

pub const RULE: &str = "key_prefix";

pub struct Format {
    pub prefixes: &'static [&'static str],
    /// The fewest characters that follow the prefix.
    fewest: usize,
    /// What it may hold beside letters, digits, `_` and `-`.
    signs: &'static [u8],
    /// The prefix stands inside the token, after at least this many characters.
    lead: usize,
    /// Whether what follows the prefix is a token's, and not the rest of a name.
    fits: fn(&str) -> bool,
}

const fn plain(prefixes: &'static [&'static str], fewest: usize) -> Format {
    with(prefixes, fewest, b"")
}

const fn with(prefixes: &'static [&'static str], fewest: usize, signs: &'static [u8]) -> Format {
    Format { prefixes, fewest, signs, lead: 0, fits: look::is_random }
}

fn is_capital_or_digit(byte: u8) -> bool {
    byte.is_ascii_uppercase() || byte.is_ascii_digit()
}

/// After a prefix that no name has, anything but a placeholder such as `your_key_here` or `xxxx` is a token.
fn is_one_word(rest: &str) -> bool {
    look::is_random(rest) || !(rest.contains(['_', '-']) || harmless::is_placeholder(rest))
}

#[rustfmt::skip]
pub static FORMATS: &[Format] = &[
    // Code hosts and CI: GitHub, GitLab, Atlassian, Bitbucket, CircleCI, Buildkite, Sourcegraph, SonarQube.
    plain(&["ghp_", "gho_", "ghu_", "ghs_", "ghr_", "github_pat_"], 20),
    with(&[
        "glpat-", "gloas-", "gldt-", "glrt-", "glrtr-", "glcbt-", "glptt-", "glft-", "glimt-", "glagent-", "glsoat-",
        "glffct-", "glwt-", "GR1348941",
    ], 16, b"."),
    with(&["ATATT", "ATCTT", "ATBB", "BBDC-"], 24, b"=+/"),
    plain(&["CCIPAT_", "CCIPRJ_", "bkua_", "sgp_", "sqp_", "squ_", "sqa_"], 30),
    // Package registries: npm, PyPI, RubyGems, Docker Hub, NuGet, Clojars, Artifactory.
    plain(&["npm_", "pypi-", "rubygems_", "CLOJARS_", "oy2", "AKCp", "cmVmdGtu"], 30),
    plain(&["dckr_pat_", "dckr_oat_"], 16),
    // Clouds: AWS, Alibaba, Google, DigitalOcean, Heroku, Fly.io, Netlify, Render, Vercel, Azure.
    Format { fits: |rest| rest.len() == 16 && rest.bytes().all(is_capital_or_digit), ..plain(&["AKIA", "ASIA"], 16) },
    plain(&["LTAI"], 16),
    with(&["ABSK"], 60, b"+/="),
    plain(&["AIza"], 30),
    plain(&["GOCSPX-"], 20),
    with(&["ya29.", "1//0"], 24, b"."),
    plain(&["dop_v1_", "doo_v1_", "dor_v1_", "HRKU-", "fo1_", "nfp_", "vcp_"], 30),
    plain(&["rnd_"], 24),
    with(&["fm1r_", "fm1a_", "fm2_"], 30, b"+/="),
    Format { lead: 3, ..with(&["7Q~", "8Q~"], 30, b"~.") },
    // Secret stores and networks: Vault, Terraform, Doppler, 1Password, Pulumi, age, Tailscale.
    with(&["hvs.", "hvb.", "hvr."], 20, b"."),
    Format { lead: 8, ..with(&[".atlasv1."], 30, b"=") },
    with(&["dp.pt.", "dp.st.", "dp.sa.", "dp.ct.", "dp.scim.", "dp.audit."], 30, b"."),
    with(&["ops_eyJ"], 30, b"+/="),
    plain(&["pul-", "AGE-SECRET-KEY-1"], 30),
    plain(&["tskey-"], 16),
    // Databases: Databricks, PlanetScale, Supabase, Neon, Pinecone.
    with(&["dapi", "pscale_tkn_", "pscale_pw_", "pscale_oauth_", "sbp_", "napi_", "pcsk_"], 30, b"."),
    plain(&["sb_secret_"], 16),
    // Models: OpenAI, Anthropic and all who copy their `sk-`; Hugging Face, Groq, Replicate, xAI, Perplexity, NVIDIA,
    // LangSmith.
    plain(&["sk-"], 20),
    plain(&["hf_", "gsk_", "r8_", "xai-", "pplx-", "nvapi-", "lsv2_pt_", "lsv2_sk_"], 30),
    // Payments and shops: Stripe, Square, Shopify, Braintree, EasyPost, Shippo.
    Format { fits: is_one_word, ..plain(&["sk_live_", "sk_test_", "sk_prod_", "rk_live_", "rk_test_", "rk_prod_"], 10) },
    with(&["whsec_"], 16, b"+/="),
    plain(&["sq0atp-", "sq0csp-", "shpat_", "shpca_", "shppa_", "shpss_", "shippo_live_", "shippo_test_"], 20),
    plain(&["EZAK", "EZTK"], 40),
    with(&["access_token$production$"], 30, b"$"),
    // Chat and mail: Slack, Telegram, Meta, Twilio, SendGrid, Mailgun, Mailchimp, Brevo, Resend.
    with(&["xoxb-", "xoxp-", "xoxa-", "xoxr-", "xoxs-", "xoxe-", "xoxe.xox", "xoxc-", "xoxd-", "xapp-", "xwfp-"], 10, b"%"),
    Format { lead: 8, ..with(&[":AA"], 30, b"") },
    plain(&["EAA"], 50),
    Format { fits: |rest| rest.len() == 32 && look::is_hex(rest), ..plain(&["SK", "key-"], 32) },
    Format { lead: 32, fits: text::is_number, ..plain(&["-us"], 1) },
    with(&["SG."], 30, b"."),
    plain(&["xkeysib-", "xsmtpsib-", "re_"], 30),
    // Monitoring: Grafana, New Relic, Sentry, Dynatrace, PostHog.
    with(&["glc_", "glsa_", "sntrys_", "sntryu_"], 30, b"+/="),
    plain(&["NRAK-", "NRII-", "NRAA-"], 20),
    with(&["dt0c01.", "dt0s01.", "phx_"], 30, b"."),
    // Tools: Linear, Notion, Postman, Figma, HubSpot, Contentful, Typeform, Mapbox, Dropbox, Prefect.
    plain(&["lin_api_", "lin_oauth_", "ntn_", "secret_", "PMAK-", "figd_", "pat-na1-", "pat-eu1-", "CFPAT-", "tfp_", "pnu_"], 30),
    with(&["sk.eyJ", "sl.u.", "sl.B"], 40, b"."),
    // Phoenix.Token and Plug's signed and encrypted cookies.
    with(&["SFMyNTY.", "QTEyOEdDTQ.", "XCP."], 24, b"."),
];

impl Format {
    /// The token whose prefix is at `at`.
    pub fn read(&self, text: &str, at: usize) -> Option<Span> {
        let is_token = |byte: u8| byte.is_ascii() && BASE64_URL.has(byte) || self.signs.contains(&byte);
        let mut cursor = Cursor::at(text, at);
        let prefix = self.prefixes.iter().find(|prefix| cursor.eat_str(prefix))?;
        let lead = if self.lead == 0 { "" } else { text::ending(text::tail(text::head(text, at), 32), is_token) };
        let start = at - lead.len();
        // `build-sk-…` and `cache-key-…` are names. Longer prefixes are not met by chance.
        let is_apart = prefix.len() > 4
            || !matches!(Cursor::at(text, start).previous(), b'-' | b'_' | b'/' | b'+' | b'.' | b':')
            || prefix.starts_with("gh");
        // What comes before Mailchimp's `-us12` is the key, and before a region's it is a name.
        let has_lead = lead.len() >= self.lead && (self.lead < 32 || look::is_hex(lead));
        (has_lead && starts_word(text, start) && is_apart).then_some(())?;
        let rest = Cursor::new(text::head(cursor.rest(), 128)).take_while(is_token);
        let fits = rest.len() >= self.fewest && (self.fits)(rest);
        fits.then(|| Span::new(start, cursor.position() + cursor.take_while(is_token).trim_end_matches('.').len()))
    }
}
