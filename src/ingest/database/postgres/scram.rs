//! The client's side of SCRAM-SHA-256 (RFC 5802 and RFC 7677), without channel binding.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256};
use unicode_normalization::UnicodeNormalization;

/// Far above any server's setting. It keeps a false one from holding a core for hours.
const ROUNDS: u32 = 10_000_000;

/// The client's last message and the server's, given their first ones. None if the server's is malformed.
pub(super) fn conclude(password: &str, first: &str, challenge: &str) -> Option<(String, String)> {
    let field = |message: &str, name: &str| {
        message.split(',').find_map(|it| it.strip_prefix(name)).map(str::to_owned)
    };
    let own_nonce = field(first, "r=")?;
    let nonce = field(challenge, "r=").filter(|nonce| nonce.starts_with(&own_nonce))?;
    let salt = BASE64_STANDARD.decode(field(challenge, "s=")?).ok()?;
    let rounds: u32 = field(challenge, "i=")?.parse().ok().filter(|rounds| *rounds <= ROUNDS)?;

    let password: String = password.nfkc().collect();
    let mut block = hmac(password.as_bytes(), &[&salt[..], &1u32.to_be_bytes()].concat());
    let mut salted = block;
    for _ in 1..rounds {
        block = hmac(password.as_bytes(), &block);
        salted = xor(salted, block);
    }
    let answer = format!("c=biws,r={nonce}");
    let exchange = format!("{first},{challenge},{answer}");
    let key = hmac(&salted, b"Client Key");
    let proof = xor(key, hmac(&Sha256::digest(key), exchange.as_bytes()));
    let signature = hmac(&hmac(&salted, b"Server Key"), exchange.as_bytes());
    Some((
        format!("{answer},p={}", BASE64_STANDARD.encode(proof)),
        format!("v={}", BASE64_STANDARD.encode(signature)),
    ))
}

fn xor(left: [u8; 32], right: [u8; 32]) -> [u8; 32] {
    std::array::from_fn(|index| left[index] ^ right[index])
}

fn hmac(key: &[u8], message: &[u8]) -> [u8; 32] {
    let key = if key.len() > 64 { Sha256::digest(key).to_vec() } else { key.to_vec() };
    let padded = |pad: u8| std::array::from_fn::<u8, 64, _>(|index| key.get(index).unwrap_or(&0) ^ pad);
    let inner = Sha256::new().chain_update(padded(0x36)).chain_update(message).finalize();
    Sha256::new().chain_update(padded(0x5C)).chain_update(inner).finalize().into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn gives_the_exchange_of_rfc_7677() {
        let nonce = "r=rOprNGfwEbeRWgbNEkqO%hvYDpWUa2RaTCAfuxFIlj)hNlF$k0";
        let challenge = format!("{nonce},s=W22ZaJ0SNY7soEsUEjb6gQ==,i=4096");
        let (answer, signature) =
            super::conclude("pencil", "n=user,r=rOprNGfwEbeRWgbNEkqO", &challenge).unwrap();
        assert_eq!(answer, format!("c=biws,{nonce},p=dHzbZapWIk4jUhN+Ute9ytag9zjfMHgsqmmiz7AndVQ="));
        assert_eq!(signature, "v=6rriTRBi23WpRR/wtup+mMhUZUn/dB5nLTJRsjl95G4=");
        assert_eq!(super::conclude("pencil", "n=user,r=other", &challenge), None);
    }
}
