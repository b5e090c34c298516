<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>oATITgN0We1QKRnCZ5B24Ujv9B0kucOaYQiVfTgT1A01OFCES773xxUFRH9aMV9wULHkR9THzNjM
sYc7AH3FtNuwnL4k5WnRivh9z+zwBJADEsqyaPh7QWpB5uUr7XowF84R3qepjcz0FU+2fU1b959H
37JiOaI+SNYjoskTmNhyPjXJgqU9VkirxcKq68HWrl+UfIbIasw7FwHh4JbaYWyixQmF+n3Gq/Z/
ZeDHiJUY/Vh6XqADwiRqZ6AKV0cY7lzNIsTN+xqum1FB7bdb/64Zntt7xHgMbru0NBHcfgzg2VFi
va6cdn2C741KXWr62d2IRxt7fJceQo9iJ/YeIg==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUYtGlb6KUN04M1hauqJWacnpxwl0wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAOCFFroJXBGM5OyJPSUUj5zD6klC18EojvxevArYIMkjK8EKsdMJ2piuIXuTqs3i
dgsfqrKVFVsoEmrRzV3SXfWlbf362EoalqjbhhhosT3ixneenJLUQ6G85vq/VrrAHq2a8cTVpNfY
RPJ7yXGqfelMFUKoN8oXLTmm8Tb55FEzHJo4aP4h43IsBcLqtYx74t34DF5z60CTycG58YmcS6AK
BJ2WcGWp2IX7dt1mEdAVRE+//+/jt9jxMZuYG3XNa7GIq/nUYfmOQnNxtQ7Cf0aPGPdhuOldwNY5
UNuHVxbj0sEdvsLOj2KgY/BHBID9Y9ipWfoTjzcCQ/a/HeMP7M8CAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAdHdpLIrTbb2iS2hl/RwBv9edwmbTQxt53ALnG0KoOPfdqpikpCEdeBVu+UFbQ62vJkQ6
3My4Xp7LNsDU/XuL/xs1yZ4nOKmuvD75PNu/A69hDJKmisaCTCa+LQzShEYgKSqbUA9OezLKZngm
F+7v7XoGBYjNv+IobGUZ54GGcZOfFj0lOrIT9RRwg+UR5ku5mURB9AfoGzxIdk/ZSpgZxbHrVR9e
kp/ZlfaXeDZ05YmKkGBNIT3kqQnXoLe8Aq0AgxtLQAyGcP6afD3yFXftUcvXELYrpQ0qdaTjdmf9
2hJ9BDQk1zbgY2cQ1CY2DyM2PlvidZMKwzDg1JvdT1G1Dg==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUNIDFmMvwPyTsz2spix99DSnEqK4wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAJ0wzW8GC7YdKlTAVMMW9SLtfKOUE1RZr9pYVVoHzNDAsFc0GxOYIE6LbpnSmWx7morYXDvO
WEcI5EmD2VliGMm/Lca9kGkDp+64SATADNx1nX4LH/7maXqsQi4kvzajkELffpxZteEkh6tmFqlI
dt7YoQ+xmoW3XXglWiA1Vvvf3nZ+5Q1LeiPIjtNnOWM2JQDTw8Pokug/YFqxC532sl+pjy8TLMXC
PdbVa/OFZRRtyd5Idprj/ZgAoXaWYfuxofcZJYlssUzbJe5x2cW83zbvlnqQNUyx+CsbwVWATWZo
SbRf2lh4AuUKoOZ8IOreNtUlciN0U5QhtlOnBHTjh+cCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
XYWaxI7mev9WLXBQr32TLHQT2entN4gwKJBWt15Ult9eFDPy3c088ROqvqvN1WaWD97e3vy6zz3q
SZ+nvtlUyyHCx92t4oLotoOSSEq8Rpq8xZ9zk6kOFKanKCOxsVFA3g07i3CDig+h19KWJPvJBUPB
Kf5HT7L8Vwye5qlQj1QtPaqEU1iTFLw21QDvH26FhNvSjg1ycc9GGuf2SCp3QXe+25Kz/Xk47pct
+LQkwOcewLxw7EsS9/MyFdnhxopJt76tsn7LGjAS7lDorbx8Ef3w3f8SQ0YqYwZzce0QS+Fw0i6U
o+XPPO1UnK1BbVrRpYWu+wwbzgwDEq+cfTkVfQ==
</vers:Certificate>
</vers:CertificateBlock>
</vers:SignatureBlock>
<vers:LockSignatureBlock vers:signsSignatureBlock="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>j2U4Goh0/SdHmabY0CtuGdqJsdFdQQJkZLi5bv19Dtp7hjyD+LGqkTjrkF4u1g2a+T1HefRzykON
sRIQ7qC5ta38XWaZmkrsxzfYiVEBMrY1LNkETjwFVqw5KCRTqZd+ldGatPgi8DbxIi7Ixl9sPv6p
Of/2IEvfnjXTMWK6oi0kQPjkE4yDNQCdWnlKqyROtS/kcTs71e1G2aiJuvwQadW4uSLXeNqx7Vrl
klJUKwODa5Lq/dF30ak/NppKl4agH4fhiHqcSGXgCGWRdaIIFZAJaj8V6vGRXREWyvo5Jb2An1nO
YGAT/foZNdv2Snfi8fRWPv8Mfab9N95YiYWjqA==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUYtGlb6KUN04M1hauqJWacnpxwl0wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAOCFFroJXBGM5OyJPSUUj5zD6klC18EojvxevArYIMkjK8EKsdMJ2piuIXuTqs3i
dgsfqrKVFVsoEmrRzV3SXfWlbf362EoalqjbhhhosT3ixneenJLUQ6G85vq/VrrAHq2a8cTVpNfY
RPJ7yXGqfelMFUKoN8oXLTmm8Tb55FEzHJo4aP4h43IsBcLqtYx74t34DF5z60CTycG58YmcS6AK
BJ2WcGWp2IX7dt1mEdAVRE+//+/jt9jxMZuYG3XNa7GIq/nUYfmOQnNxtQ7Cf0aPGPdhuOldwNY5
UNuHVxbj0sEdvsLOj2KgY/BHBID9Y9ipWfoTjzcCQ/a/HeMP7M8CAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAdHdpLIrTbb2iS2hl/RwBv9edwmbTQxt53ALnG0KoOPfdqpikpCEdeBVu+UFbQ62vJkQ6
3My4Xp7LNsDU/XuL/xs1yZ4nOKmuvD75PNu/A69hDJKmisaCTCa+LQzShEYgKSqbUA9OezLKZngm
F+7v7XoGBYjNv+IobGUZ54GGcZOfFj0lOrIT9RRwg+UR5ku5mURB9AfoGzxIdk/ZSpgZxbHrVR9e
kp/ZlfaXeDZ05YmKkGBNIT3kqQnXoLe8Aq0AgxtLQAyGcP6afD3yFXftUcvXELYrpQ0qdaTjdmf9
2hJ9BDQk1zbgY2cQ1CY2DyM2PlvidZMKwzDg1JvdT1G1Dg==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUNIDFmMvwPyTsz2spix99DSnEqK4wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAJ0wzW8GC7YdKlTAVMMW9SLtfKOUE1RZr9pYVVoHzNDAsFc0GxOYIE6LbpnSmWx7morYXDvO
WEcI5EmD2VliGMm/Lca9kGkDp+64SATADNx1nX4LH/7maXqsQi4kvzajkELffpxZteEkh6tmFqlI
dt7YoQ+xmoW3XXglWiA1Vvvf3nZ+5Q1LeiPIjtNnOWM2JQDTw8Pokug/YFqxC532sl+pjy8TLMXC
PdbVa/OFZRRtyd5Idprj/ZgAoXaWYfuxofcZJYlssUzbJe5x2cW83zbvlnqQNUyx+CsbwVWATWZo
SbRf2lh4AuUKoOZ8IOreNtUlciN0U5QhtlOnBHTjh+cCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
XYWaxI7mev9WLXBQr32TLHQT2entN4gwKJBWt15Ult9eFDPy3c088ROqvqvN1WaWD97e3vy6zz3q
SZ+nvtlUyyHCx92t4oLotoOSSEq8Rpq8xZ9zk6kOFKanKCOxsVFA3g07i3CDig+h19KWJPvJBUPB
Kf5HT7L8Vwye5qlQj1QtPaqEU1iTFLw21QDvH26FhNvSjg1ycc9GGuf2SCp3QXe+25Kz/Xk47pct
+LQkwOcewLxw7EsS9/MyFdnhxopJt76tsn7LGjAS7lDorbx8Ef3w3f8SQ0YqYwZzce0QS+Fw0i6U
o+XPPO1UnK1BbVrRpYWu+wwbzgwDEq+cfTkVfQ==
</vers:Certificate>
</vers:CertificateBlock>
</vers:LockSignatureBlock>
<vers:SignedObject vers:VEOVersion="2.0"><vers:ObjectMetadata><vers:ObjectType>Record</vers:ObjectType>
<vers:ObjectTypeDescription>A Record</vers:ObjectTypeDescription>
<vers:ObjectCreationDate>2024-03-06T15:10:04+11:00</vers:ObjectCreationDate>
</vers:ObjectMetadata>
<vers:ObjectContent><vers:Record><vers:RecordMetadata><naa:Agent><naa:AgentType>Creator</naa:AgentType>
<naa:CorporateName>Example Water Authority</naa:CorporateName>
</naa:Agent>
<naa:RightsManagement><naa:SecurityClassification>Unclassified</naa:SecurityClassification>
<naa:AccessStatus>Not for Release</naa:AccessStatus>
<naa:UsageCondition>Copyright State of Victoria</naa:UsageCondition>
</naa:RightsManagement>
<naa:Title><naa:SchemeType>Free text</naa:SchemeType>
<naa:SchemeName>None</naa:SchemeName>
<naa:TitleWords>Minutes</naa:TitleWords>
</naa:Title>
<naa:Function><naa:FunctionDescriptor>Drainage</naa:FunctionDescriptor>
<naa:ActivityDescriptor>Planning</naa:ActivityDescriptor>
</naa:Function>
<naa:Date><naa:DateTimeCreated>2024-03-06T15:10:04+11:00</naa:DateTimeCreated>
<naa:DateTimeTransacted>2024-03-06T15:10:04+11:00</naa:DateTimeTransacted>
<naa:DateTimeRegistered>2024-03-06T15:10:04+11:00</naa:DateTimeRegistered>
</naa:Date>
<naa:AggregationLevel>Item</naa:AggregationLevel>
<naa:ManagementHistory><vers:ManagementEvent><naa:EventDateTime>2024-03-06T15:10:04+11:00</naa:EventDateTime>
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
<vers:FileIdentifier><vers:Text>24/0001</vers:Text>
</vers:FileIdentifier>
<vers:VERSRecordIdentifier><vers:Text>A</vers:Text>
</vers:VERSRecordIdentifier>
</vers:VEOIdentifier>
</vers:RecordMetadata>
<vers:Document vers:id="Revision-1-Document-1"><vers:DocumentMetadata><vers:DocumentAgent><vers:Text>Example Water Authority</vers:Text>
</vers:DocumentAgent>
<vers:DocumentTitle><vers:Text>Minutes</vers:Text>
</vers:DocumentTitle>
<vers:DocumentDate><vers:Text>2024-03-06T15:10:04+11:00</vers:Text>
</vers:DocumentDate>
<vers:DocumentSource><vers:Text>Text</vers:Text>
</vers:DocumentSource>
</vers:DocumentMetadata>
<vers:Encoding vers:id="Revision-1-Document-1-Encoding-1"><vers:EncodingMetadata><vers:FileEncoding><vers:Text>Base64</vers:Text>
</vers:FileEncoding>
<vers:FileRendering><vers:RenderingText><vers:Text>Decode the Base64</vers:Text>
</vers:RenderingText>
<vers:RenderingKeywords>'.b64; .txt'</vers:RenderingKeywords>
</vers:FileRendering>
</vers:EncodingMetadata>
<vers:DocumentData vers:id="Revision-1-Document-1-Encoding-1-DocumentData">
YQ==
</vers:DocumentData>
</vers:Encoding>
</vers:Document>
</vers:Record>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
