-- { users { skills { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(tags_6."name"::text)::text, 'null')
     from (
       select tags_5."id" as key_0, min(options_elements_4.n) as n
       from jsonb_array_elements(
         case when jsonb_typeof((users_page_2.options_1 -> 'skills')) = 'array' then (users_page_2.options_1 -> 'skills') end
        ) with ordinality options_elements_4 (v, n)
        cross join lateral (
         select tags_5."id"
         from "public"."tags" tags_5
         where tags_5."id" = (
           select
            case
             when (options_elements_4.v ->> 'tag_id')::text ~ '^(0|-?[1-9][0-9]{0,18})$' then case
              when (options_elements_4.v ->> 'tag_id')::text::numeric between -9223372036854775808 and 9223372036854775807 then (options_elements_4.v ->> 'tag_id')::text::bigint
             end
            end)
         offset 0) tags_5
       group by 1) tags_keys_3
      cross join lateral (select tags_6."id", tags_6."name" from "public"."tags" tags_6 where tags_6."id" = tags_keys_3.key_0 offset 0
      ) tags_6
     order by tags_keys_3.n, tags_6."id" limit 100001),
    ',') || ']' as v
  from (
    select users_1."id" as sort_0, users_1."options" as options_1
    from "public"."users" users_1
    where users_1."deleted_at" is null
    order by 1 limit 100001) users_page_2
  order by users_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(tags_6.`name` is null, 'null', json_quote(convert(tags_6.`name` using utf8mb4)))),
        ',')
       order by tags_keys_3.n, tags_6.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select tags_5.`id` as key_0, min(cast(options_elements_4.n as signed)) as n
     from json_table(
       case
        when json_type(json_extract(users_page_2.options_1, '$."skills"')
        ) = 'ARRAY' then json_extract(users_page_2.options_1, '$."skills"')
       end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_4
      straight_join `tags` tags_5
     where tags_5.`id` = case when convert(convert(
         case
          when json_type(json_extract(options_elements_4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_4.v, '$."tag_id"'))
         end using utf8mb4) collate utf8mb4_bin using utf8mb4
       ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert(cast(convert(convert(
             case
              when json_type(json_extract(options_elements_4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_4.v, '$."tag_id"'))
             end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary) = cast(convert(convert(
           case
            when json_type(json_extract(options_elements_4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_4.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert(convert(
           case
            when json_type(json_extract(options_elements_4.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_4.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
       end
      end
     group by 1) tags_keys_3
    straight_join `tags` tags_6
   where tags_6.`id` = tags_keys_3.key_0)) as v
from (
  select users_1.`id` as sort_0, users_1.`options` as options_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
order by users_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (tags_8.`name` is null, 'null', json_quote(convert (tags_8.`name` using utf8mb4)))),
        ',')
       order by tags_keys_3.n, tags_8.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select users_5.`id` as origin_0, tags_7.`id` as key_0, min(cast(options_elements_6.n as signed)) as n
     from (
       select distinct users_page_2.id_1 as key_0
       from (
         select users_1.`id` as sort_0, users_1.`id` as id_1
         from `users` users_1
         where users_1.`deleted_at` is null
         order by users_1.`id` limit 100001) users_page_2) users_origins_4
      straight_join `users` users_5
      cross join json_table (case when json_type(
         json_extract(case when json_valid(users_5.`options`) then convert (users_5.`options` using utf8mb4) end, '$."skills"')
        ) = 'ARRAY' then json_extract(
         case when json_valid(users_5.`options`) then convert (users_5.`options` using utf8mb4) end, '$."skills"')
       end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_6
      straight_join `tags` tags_7
     where
      users_5.`id` = users_origins_4.key_0
      and tags_7.`id` = case when convert (convert (
         case
          when json_type(json_extract(options_elements_6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_6.v, '$."tag_id"'))
         end using utf8mb4) collate utf8mb4_bin using utf8mb4
       ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert (cast(convert (convert (
             case
              when json_type(json_extract(options_elements_6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_6.v, '$."tag_id"'))
             end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary) = cast(convert (convert (
           case
            when json_type(json_extract(options_elements_6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_6.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert (convert (
           case
            when json_type(json_extract(options_elements_6.v, '$."tag_id"')) <> 'NULL' then json_unquote(json_extract(options_elements_6.v, '$."tag_id"'))
           end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
       end
      end
     group by 1, 2) tags_keys_3
    straight_join `tags` tags_8
   where tags_keys_3.origin_0 = users_page_2.id_1 and tags_8.`id` = tags_keys_3.key_0)) as v
from (
  select users_1.`id` as sort_0, users_1.`id` as id_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
order by users_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(tags_6."name" as text)), ',' order by tags_keys_3.n, tags_6."id"), '') || ']'
    from (
      select tags_5."id" as key_0, min((options_elements_4.key + 1)) as n
      from json_each(
        case
         when json_type((case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end -> '$."skills"')
         ) = 'array' then (case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end -> '$."skills"')
        end) options_elements_4
       cross join "tags" tags_5
      where
       (random() & 255 or joinery_tick (tags_5."id"))
       and tags_5."id" = case when cast(cast(cast(case json_type(
            case
             when options_elements_4.type in ('true', 'false') then options_elements_4.type
             when options_elements_4.type in ('object', 'array') then options_elements_4.value else json_quote(options_elements_4.value)
            end, '$."tag_id"') when 'true' then 'true' when 'false' then 'false'
            else json_extract(
             case
              when options_elements_4.type in ('true', 'false') then options_elements_4.type
              when options_elements_4.type in ('object', 'array') then options_elements_4.value else json_quote(options_elements_4.value)
             end, '$."tag_id"') || ''
           end as text) as integer) as text) = cast(case json_type(
          case
           when options_elements_4.type in ('true', 'false') then options_elements_4.type
           when options_elements_4.type in ('object', 'array') then options_elements_4.value else json_quote(options_elements_4.value)
          end, '$."tag_id"') when 'true' then 'true' when 'false' then 'false'
          else json_extract(
           case
            when options_elements_4.type in ('true', 'false') then options_elements_4.type
            when options_elements_4.type in ('object', 'array') then options_elements_4.value else json_quote(options_elements_4.value)
           end, '$."tag_id"') || ''
         end as text) then cast(cast(case json_type(
           case
            when options_elements_4.type in ('true', 'false') then options_elements_4.type
            when options_elements_4.type in ('object', 'array') then options_elements_4.value else json_quote(options_elements_4.value)
           end, '$."tag_id"') when 'true' then 'true' when 'false' then 'false'
           else json_extract(
            case
             when options_elements_4.type in ('true', 'false') then options_elements_4.type
             when options_elements_4.type in ('object', 'array') then options_elements_4.value else json_quote(options_elements_4.value)
            end, '$."tag_id"') || ''
          end as text) as integer)
       end
      group by 1) tags_keys_3
     cross join "tags" tags_6
    where tags_6."id" = tags_keys_3.key_0) as v
  from (
    select users_1."id" as sort_0, users_1."options" as options_1
    from "users" users_1
    where (random() & 255 or joinery_tick (users_1."id")) and users_1."deleted_at" is null
    order by users_1."id" limit 100001) users_page_2
  order by users_page_2.sort_0 limit -1 offset 0) r;
