<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>Up6w+IR1yfX4xwt0khXrdhbW5LT/h51LNwtizPZytTkAqzF+n0GwQCjM4GWE6U3eAQkJnviHReWQ
8H08AtWN5rAybcwV4sR0ca3w9xQHRPQRBECMJ0j/mRdzRwzxujDiQm/LXpbCeBq7hfEdumfR7Iif
/lPuUIwvoetCT3axHOJfV9D+4F+ACSS9WrFal5XbHJ2jabxXdelNo31EmISOM8Xy6TuDLFbOF8SN
td4LXT2wK5UftbF+Pm3btGJqOa9mkyUjsNEkDGlecNgaT9xF42WegmXi4PubHfXCrc2XdwQh4JJu
zd2rDQnEVZQ5YP+/csCEhEi/XP7K2J2y/59EtQ==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUOwT0dbSZStSFMwmVsxMdB/EwV9gwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAPCYlqDKn0J0MPfPpVWBT66pI0gBzwlS4kGs+AnOgqduWH9ZJ8jRENn9a9BaK4ty
lkJNNLDxlfMEdz/3NdEhkePclsotToS5FmhliSfyL8vp+rLTI2LcNvujHL12KqodAC5Seg0Cc/sB
NBzP+YpONtMk6dQBmYhkpFmWwhdcvsRc7+l0pSKp3275QWnbVhyrpbTIMTJ1bM+hHKNQoTHeYpNx
znaMspKzAqZ6bLX7LB5neOEfG/uw9+GBTgW5j9v1MWMetHCl/2Sw2L1wMZq5efMQqdjPxL74J0Ht
mYlruP36q0V2sLOI/suCX6PQBJU7FS7iA23RDGMZFnehc4AqwqMCAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEALdXJmS3yO1OSfvU2guGngeGb+N7eZqLAIZruafrX+6NhlRm/mDueeB9879yXbtS9LDWF
RRpUN4gMOZY647c3+tsDmUrBo6Zh9ItYGeRiedbsaWjv4AEd/Z+46/cxIOp+kApivBd6ek6SDeTT
mck9KI77DN8AOTcT6i4+tr95Lpc0E7DQx+0EgYYSf+WwSckCtiwKBlUE8njr15ya7jPWXGhGDUEU
IhM6aefv9qqFkki1Q5YVh98yn14/8V5IfvQJEtDVtOzJzJR0NKnxZ4W1UQzDhJNO0R+ieS/mFgkJ
12aG22FKA2NOJJFcIeUnQ6/f8lcw+a74a1SnANIMXu1+5A==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUDsrvl1v/R9KSRda3PxTtpK0qAc4wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBANlpub2laFNxHSKydKkZgCRDUJpkkzTiKiPCq5T1AJms5ZUEVoXGb05Ldgld6aKQ5OcDyME9
4AhzA5Ld0Ku63Wrv9di9m1XzLeNZZW+AorueNPz3Nt0Fm0gD+r01Ivz7QyMre3IQ2PcTQz13hiMS
ORN0DZANQZmlSKTmwmj/Ocq4/JXZJBbGvTkePvjUCSI7uxvIA2/RRyu4eAxJ9zpVFvQwKaVmNZLI
RkpaiXbJFRzmGNJkoxH+bsOjU7QsTesseFy+NJKuX6GpOMf9xYCsYLpdVwhiqwaJiL/vi2gEoppL
k4dzaZ8dcKWHt1gyuRAdyJKRkDbLoRcLeCkEd7yQNP8CAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
FsucWQzXU4yaPasRWPi46aj1ISYCWdNowyJSGQvgKubCmoTX2LoAs7uxVRO044vGvCCjIGg9tcDS
v4qtnusJI/ahA6yh9PRuoezJnVaxHQFHA/xz2vpVwVUVWhC9HNKieSIVJqBWszrpjxyAEHTWDvwi
AW/mJBmKYbWOtuNjL9m3bYHYa7zGsYaBvjTgxOz8fV2rQick4mX2cADsmGYnik9h2cD+fIX/PynK
6v8RM8Vb2qwZDhLiFJLHdf71Kp50ThcmCyB7YXEHD/3JA1FZqEt4AoiY4N2APKcWVv9pQksl5P+g
IbuRe8GhrhyBsA3wOT/isYyIKdxVWPGtQsAqHw==
</vers:Certificate>
</vers:CertificateBlock>
</vers:SignatureBlock>
<vers:LockSignatureBlock vers:signsSignatureBlock="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>ZFaRyyG4fcnvpnwmrfLG9Qpv+2ojgmsAKG3IxM3Y5mOKRn76iAPjG2juZD6o9nP9wsBTo8CWv8ww
S8qZDFPXjT6dzOI5Jo38eFhi8RHnTwF8XJI87TG/t67rj+ZutBJejGnOq5RXMMl8VRaAemVEcjyu
Fg96IrIb9UejVsxnkvl19AijJYHrYOOxb7PiXq2W2EN4ZDZjgkSfV09j9HTev61Y8NOmZrDapsht
el0qvXeDiK4RPBnAhGwGJXNijXWnD7tc+jzCE484iB9T2pfCCoBw4rhevhe39WPu3xQ09xoy0a3u
azL4Me89ldHlY9/sxKcBpjJcXIonpNTOgzlTcA==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUOwT0dbSZStSFMwmVsxMdB/EwV9gwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAPCYlqDKn0J0MPfPpVWBT66pI0gBzwlS4kGs+AnOgqduWH9ZJ8jRENn9a9BaK4ty
lkJNNLDxlfMEdz/3NdEhkePclsotToS5FmhliSfyL8vp+rLTI2LcNvujHL12KqodAC5Seg0Cc/sB
NBzP+YpONtMk6dQBmYhkpFmWwhdcvsRc7+l0pSKp3275QWnbVhyrpbTIMTJ1bM+hHKNQoTHeYpNx
znaMspKzAqZ6bLX7LB5neOEfG/uw9+GBTgW5j9v1MWMetHCl/2Sw2L1wMZq5efMQqdjPxL74J0Ht
mYlruP36q0V2sLOI/suCX6PQBJU7FS7iA23RDGMZFnehc4AqwqMCAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEALdXJmS3yO1OSfvU2guGngeGb+N7eZqLAIZruafrX+6NhlRm/mDueeB9879yXbtS9LDWF
RRpUN4gMOZY647c3+tsDmUrBo6Zh9ItYGeRiedbsaWjv4AEd/Z+46/cxIOp+kApivBd6ek6SDeTT
mck9KI77DN8AOTcT6i4+tr95Lpc0E7DQx+0EgYYSf+WwSckCtiwKBlUE8njr15ya7jPWXGhGDUEU
IhM6aefv9qqFkki1Q5YVh98yn14/8V5IfvQJEtDVtOzJzJR0NKnxZ4W1UQzDhJNO0R+ieS/mFgkJ
12aG22FKA2NOJJFcIeUnQ6/f8lcw+a74a1SnANIMXu1+5A==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUDsrvl1v/R9KSRda3PxTtpK0qAc4wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBANlpub2laFNxHSKydKkZgCRDUJpkkzTiKiPCq5T1AJms5ZUEVoXGb05Ldgld6aKQ5OcDyME9
4AhzA5Ld0Ku63Wrv9di9m1XzLeNZZW+AorueNPz3Nt0Fm0gD+r01Ivz7QyMre3IQ2PcTQz13hiMS
ORN0DZANQZmlSKTmwmj/Ocq4/JXZJBbGvTkePvjUCSI7uxvIA2/RRyu4eAxJ9zpVFvQwKaVmNZLI
RkpaiXbJFRzmGNJkoxH+bsOjU7QsTesseFy+NJKuX6GpOMf9xYCsYLpdVwhiqwaJiL/vi2gEoppL
k4dzaZ8dcKWHt1gyuRAdyJKRkDbLoRcLeCkEd7yQNP8CAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
FsucWQzXU4yaPasRWPi46aj1ISYCWdNowyJSGQvgKubCmoTX2LoAs7uxVRO044vGvCCjIGg9tcDS
v4qtnusJI/ahA6yh9PRuoezJnVaxHQFHA/xz2vpVwVUVWhC9HNKieSIVJqBWszrpjxyAEHTWDvwi
AW/mJBmKYbWOtuNjL9m3bYHYa7zGsYaBvjTgxOz8fV2rQick4mX2cADsmGYnik9h2cD+fIX/PynK
6v8RM8Vb2qwZDhLiFJLHdf71Kp50ThcmCyB7YXEHD/3JA1FZqEt4AoiY4N2APKcWVv9pQksl5P+g
IbuRe8GhrhyBsA3wOT/isYyIKdxVWPGtQsAqHw==
</vers:Certificate>
</vers:CertificateBlock>
</vers:LockSignatureBlock>
<vers:SignedObject vers:VEOVersion="2.0"><vers:ObjectMetadata><vers:ObjectType>File</vers:ObjectType>
<vers:ObjectTypeDescription>A File</vers:ObjectTypeDescription>
<vers:ObjectCreationDate>2011-05-14T10:30:00+10:00</vers:ObjectCreationDate>
</vers:ObjectMetadata>
<vers:ObjectContent><vers:File><vers:FileMetadata><naa:Agent><naa:AgentType>Creator</naa:AgentType>
<naa:CorporateName>Example Water Authority</naa:CorporateName>
</naa:Agent>
<naa:RightsManagement><naa:SecurityClassification>Unclassified</naa:SecurityClassification>
<naa:AccessStatus>Not for Release</naa:AccessStatus>
<naa:UsageCondition>Copyright State of Victoria</naa:UsageCondition>
</naa:RightsManagement>
<naa:Title><naa:SchemeType>Free text</naa:SchemeType>
<naa:SchemeName>None</naa:SchemeName>
<naa:TitleWords>January 2011 flood</naa:TitleWords>
</naa:Title>
<naa:Function><naa:FunctionDescriptor>Flood management</naa:FunctionDescriptor>
<naa:ActivityDescriptor>Reporting</naa:ActivityDescriptor>
</naa:Function>
<vers:Date><naa:DateTimeCreated>2011-05-14T10:30:00+10:00</naa:DateTimeCreated>
<naa:DateTimeTransacted>2011-05-14T10:30:00+10:00</naa:DateTimeTransacted>
<naa:DateTimeRegistered>2011-05-14T10:30:00+10:00</naa:DateTimeRegistered>
<vers:DateTimeClosed>2011-09-30T17:00:00+10:00</vers:DateTimeClosed>
</vers:Date>
<naa:AggregationLevel>File</naa:AggregationLevel>
<naa:ManagementHistory><vers:ManagementEvent><naa:EventDateTime>2011-05-14T10:30:00+10:00</naa:EventDateTime>
<naa:EventType>Created</naa:EventType>
<naa:EventDescription>Registered</naa:EventDescription>
</vers:ManagementEvent>
</naa:ManagementHistory>
<naa:Disposal><naa:DisposalAuthorisation>PROS 07/01</naa:DisposalAuthorisation>
<naa:Sentence>Permanent</naa:Sentence>
</naa:Disposal>
<vers:VEOIdentifier><vers:AgencyIdentifier><vers:Text>2876</vers:Text>
</vers:AgencyIdentifier>
<vers:SeriesIdentifier><vers:Text>13181</vers:Text>
</vers:SeriesIdentifier>
<vers:FileIdentifier><vers:Text>11/0027</vers:Text>
</vers:FileIdentifier>
</vers:VEOIdentifier>
</vers:FileMetadata>
</vers:File>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
