//! When an item expires. Times are whole milliseconds, as they are stored.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime};

use jiff::Timestamp;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::JsonAmount;
use crate::Amount;

/// A time, in RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JsonTime(pub SystemTime);

/// It reads as the end of a sentence that names the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("is not a time from 1970 on, with its offset, such as 2030-01-31T12:00:00Z")]
pub struct TimeError;

impl FromStr for JsonTime {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Self, TimeError> {
        let time: Timestamp = text.parse().map_err(|_| TimeError)?;
        let millis = time.as_millisecond().try_into().map_err(|_| TimeError)?;
        Ok(Self(SystemTime::UNIX_EPOCH + Duration::from_millis(millis)))
    }
}

impl fmt::Display for JsonTime {
    /// A library user may set any time. One that the format cannot hold is written as the nearest.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = Timestamp::try_from(self.0.max(SystemTime::UNIX_EPOCH));
        time.unwrap_or(Timestamp::MAX).fmt(f)
    }
}

impl Serialize for JsonTime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for JsonTime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let refuse = |cause| de::Error::custom(format_args!("\"{text:.40}\" {cause}"));
        text.parse().map_err(refuse)
    }
}

/// A time to live, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JsonTtl(pub Duration);

impl JsonTtl {
    /// Over 31 years, and less than a Unix time that is sent by mistake.
    pub const MAX_SECONDS: u64 = 1_000_000_000;
}

impl Serialize for JsonTtl {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.0.as_secs_f64())
    }
}

impl<'de> Deserialize<'de> for JsonTtl {
    /// Some caches read 0 as "never" and others as "now", so it is refused.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let JsonAmount(seconds) = JsonAmount::deserialize(deserializer)?;
        if seconds == Amount::ZERO || seconds > Self::MAX_SECONDS.into() {
            return Err(de::Error::custom(format_args!(
                "{seconds} is out of range; give over 0 and at most 10^9 seconds, or null for no expiry"
            )));
        }
        let millis = seconds.units().div_ceil(Amount::ONE.units() / 1000);
        Ok(Self(Duration::from_millis(millis as u64)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_written_in_utc_to_the_millisecond() {
        let time: JsonTime = "2030-01-31T13:00:00.2509+01:00".parse().unwrap();
        assert_eq!(time.to_string(), "2030-01-31T12:00:00.25Z");
        for bad in ["2030-01-31", "2030-01-31T12:00:00", "1969-12-31T00:00:00Z"] {
            assert_eq!(bad.parse::<JsonTime>(), Err(TimeError), "{bad}");
        }
    }

    #[test]
    fn a_ttl_is_never_cut_short() {
        let millis = |json| serde_json::from_str(json).map(|JsonTtl(ttl)| ttl.as_millis());
        assert_eq!(millis("1.5").unwrap(), 1500);
        assert_eq!(millis("1e-9").unwrap(), 1);
        for bad in ["0", "-1", "1800000000", "true"] {
            assert!(millis(bad).is_err(), "{bad}");
        }
    }
}
