<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>UktFbjY5XnMUzo/NnMkrQaRxfy+M1ZX/1qlNS0o5bEY9CW9r6utid3BsR83yDVmw1vuYIeYxdEXn
0IPL5dDN09eFZgFjsii/J2IemHhCOm2aFxHcZxxNw+3eWiS22DTC83/Rh0CAeGtZq78qI4hSxLZb
/HSmtmKqcocUUEUqVq3D/3uBMk9OGGP7egBzQPBdZlnSl8IhoMY2XEZdqk/oNzPDjeMwHaWXCgTp
Ojorq/ENLn/p2PSD3PLe26Ezek+DxCA0JJWfbLyzHJSewC0g+IHhSBllgQkMJ8TeJAPZE/ewsltP
BLtrEYB88y3U15rYSi3oFBnVDKF3OniaNfp0fQ==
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
<vers:Signature>L8i0UHmeGgdF4UAeXO4QXjEVARI5lf9JcsV/ifgLO3VWELxTq3vLPrb4yhX4nlMNE4Uaht6y1J5x
rE8+6TVjyqabZEaR/BaW/vFO1HyrYPJsdJpw01hmiSR5adX4st3hxMEtXCP+xoSmpeZviLmXDaba
+A+E9xDrKKnpbRTolT0/n1SZL2LEjICBoZwGGQ2otZ7xPw2gzjpgsyum/qSohopP9uLO+gNrcZ40
9U6CB+VQ5bYIegtOkQU+v4LNLCBm6kx8WoeqBynlFN1aJ6zFdeKyEcVG2omoWKrPxx+5Mo6VKvF/
1GUSn9xCogFQX6nPFfo7miaW0VgswZvc6x1EVQ==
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
<vers:ObjectCreationDate>2009-05-14T10:30:00+10:00</vers:ObjectCreationDate>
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
<naa:TitleWords>Mill Creek culvert renewal</naa:TitleWords>
</naa:Title>
<naa:Function><naa:FunctionDescriptor>Drainage</naa:FunctionDescriptor>
<naa:ActivityDescriptor>Maintenance</naa:ActivityDescriptor>
</naa:Function>
<vers:Date><naa:DateTimeCreated>2009-05-14T10:30:00+10:00</naa:DateTimeCreated>
<naa:DateTimeTransacted>2009-05-14T10:30:00+10:00</naa:DateTimeTransacted>
<naa:DateTimeRegistered>2009-05-14T10:30:00+10:00</naa:DateTimeRegistered>
<vers:DateTimeClosed>2009-09-30T17:00:00+10:00</vers:DateTimeClosed>
</vers:Date>
<naa:AggregationLevel>File</naa:AggregationLevel>
<naa:ManagementHistory><vers:ManagementEvent><naa:EventDateTime>2009-05-14T10:30:00+10:00</naa:EventDateTime>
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
<vers:FileIdentifier><vers:Text>09/0114</vers:Text>
</vers:FileIdentifier>
</vers:VEOIdentifier>
</vers:FileMetadata>
</vers:File>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
